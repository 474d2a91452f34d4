using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Ledger;

namespace Swarmdeck.Programmes.Tiling;

/// <summary>The <c>tile</c> task: tiles what remains of a stored programme, and keeps the fields for its nights to prefer.</summary>
internal sealed class TileTask(IProgrammeStore store, IFibreKind kind, InstallationSpec spec, ParallelJobs jobs)
{
    /// <summary>Measured: a target with its id.</summary>
    private const long BytesPerTarget = 260;

    /// <summary>Four for each target of the largest programme.</summary>
    private const int MostVisits = 4 * ProgrammeLimits.MostTargets;

    public async Task<TilingResult> RunAsync(OpenTask task, TileRequest request, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        task.Report(TaskState.Planning, "Reading the programme");
        var problem = await ProblemAsync(request, cancellation);

        // However long the reading took, the search gets a second.
        var leftS = request.TimeLimitS - Stopwatch.GetElapsedTime(began).TotalSeconds;
        var budget =
            new PlanningBudget(spec.Driver.Seed, leftS is { } seconds ? TimeSpan.FromSeconds(Math.Max(1, seconds)) : null, cancellation);
        var tiled = await Tiler.TileAsync(problem, jobs, budget, progress =>
        {
            task.NoteProgress();
            task.Report(TaskState.Planning, progress.Words, progress.Share);
        });

        var weights = problem.Visits.DistinctBy(target => target.Id).ToDictionary(target => target.Id, target => target.Priority);
        var tiles = tiled.Fields.Select((field, index) => (
            new TileSummary(index + 1, field.RaDeg, field.DecDeg, field.PositionAngleDeg, field.TargetIds.Sum(id => weights[id])),
            field.TargetIds));
        await store.ReplaceTilesAsync(request.ProgrammeId, [.. tiles], cancellation);
        task.Attach("tiles.csv", TableOf(tiled));
        return new TilingResult(tiled.Fields.Count, problem.Visits.Count, tiled.Given, tiled.Warnings);
    }

    private static byte[] TableOf(TiledSky tiled)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(bytes))
        {
            csv.WriteRow("tile", "ra_deg", "dec_deg", "position_angle_deg", "targets");
            foreach (var (index, field) in tiled.Fields.Index())
                csv.WriteRow(index + 1, field.RaDeg, field.DecDeg, field.PositionAngleDeg, field.TargetIds.Count);
        }

        return bytes.ToArray();
    }

    private async Task<TilingProblem> ProblemAsync(TileRequest request, CancellationToken cancellation)
    {
        var stored = await store.RequireAsync(request.ProgrammeId, cancellation);
        var programme = stored with { Reach = Obstacles.ReachOf(kind.Describe(spec).Spec, stored.Limits) };
        var count = programme.Targets + programme.Calibrators;
        MemoryBudget.Require(BytesPerTarget * count, $"Tiling a programme of {count:N0} targets", "Give the server more memory.");

        var visits = new List<Target>();
        var others = new List<Target>();
        var blocks = await store.SummariesAsync(programme.Id, cells: null, cancellation);
        await foreach (var block in store.ReadAsync(blocks.Select(one => one.Number), cancellation))
        {
            foreach (var entry in block.Entries)
            {
                if (entry.IsWantedIn(programme))
                    visits.AddRange(Enumerable.Repeat(entry.Weighed(programme), entry.VisitsLeft(request.ExposureS)));
                else
                    others.Add(entry.Weighed(programme));
            }

            if (visits.Count > MostVisits)
                throw new InputTooLargeException($"The targets need more than the {MostVisits:N0} exposures that can be tiled.");
        }

        return new TilingProblem(kind, spec, FieldRecipe.Of(programme), visits, others, request.Completeness);
    }
}
