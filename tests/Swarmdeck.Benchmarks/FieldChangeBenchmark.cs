using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Starbugs;
using Swarmdeck.Starbugs.Control.Routes;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Benchmarks;

/// <summary>The live loop's own planning job, with its margins and exchanges, from each field's places to the next's.</summary>
internal sealed class FieldChangeBenchmark : IBenchmark
{
    private const int Fields = 10;

    public string Name => "field-changes";

    public string Summary => "[CATALOGUE] Both Starbug methods through 10 generated fields, or 10 centred on random targets of a file.";

    public Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| Bugs | Method | Fields complete | Targets reached | Walk, s: least, most | Planning, s: least, most |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (var preset in (string[])["taipan-159", "taipan-309"])
        {
            var instrument = new StarbugInstrument(new InstallationSpec { Id = "plate", Kind = "starbugs", Preset = preset });
            var fields = arguments is [var path] ? FieldsOf(path, instrument) : GeneratedFields(instrument);
            foreach (var method in StarbugPlanners.Names)
                Print(instrument.Layout, method, [.. ChangeThrough(fields, instrument.Layout, method)]);
        }

        return Task.CompletedTask;
    }

    private static List<IReadOnlyList<PlateTarget>> GeneratedFields(StarbugInstrument instrument) =>
    [
        .. Enumerable.Range(1, Fields)
            .Select(seed => GeneratedSky.Field("f", "f", 150, -30, instrument.Spec, galaxies: 1000, guideStars: 60, seed))
            .Select(field => PlacedField.Of(field, instrument.Spec, time: null).Targets),
    ];

    private static List<IReadOnlyList<PlateTarget>> FieldsOf(string path, StarbugInstrument instrument)
    {
        using var file = File.OpenRead(path);
        var targets = CatalogueReader.Read(file, new CatalogueOptions()).Targets;
        var centres = new Random(1).GetItems(targets.ToArray(), Fields);
        var optics = instrument.Spec.Telescope.Optics;
        return [.. centres.Select(centre => PlateProjection.Gnomonic(centre.RaDeg, centre.DecDeg, optics).Project(targets))];
    }

    private static IEnumerable<Change> ChangeThrough(List<IReadOnlyList<PlateTarget>> fields, StarbugLayout layout, string method)
    {
        List<BugStart> starts = null;
        foreach (var targets in fields)
        {
            var job = new RouteJobs.FieldJob(new AssignmentRequest(layout, targets) { Starts = starts }, method, Seed: 1);
            var watch = Stopwatch.StartNew();
            var (problem, plan, _, _) = RouteJobs.Field.Plan(job, default).Route;
            var planningS = watch.Elapsed.TotalSeconds;
            var verdict = StarbugVerifier.Verify(problem, plan);
            if (!verdict.Safe)
                throw new InvalidOperationException(verdict.Faults[0]);

            var assigned = problem.Robots.Count(bug => bug.TargetId is not null);
            yield return new Change(assigned, plan.Unrouted.Count, verdict.MakespanS, planningS);
            starts = [.. plan.Tracks.Select(track => new BugStart(FieldRouter.EndOf(track), track.Points[^1][3], Disabled: false))];
        }
    }

    private static void Print(StarbugLayout layout, string method, List<Change> changes)
    {
        var assigned = changes.Sum(change => change.Assigned);
        Console.WriteLine($"| {layout.Bugs.Count} | {method} | {changes.Count(change => change.Lost == 0)} of {Fields} "
            + $"| {assigned - changes.Sum(change => change.Lost)} of {assigned} "
            + $"| {changes.Min(change => change.WalkS):F0}, {changes.Max(change => change.WalkS):F0} "
            + $"| {changes.Min(change => change.PlanningS):F1}, {changes.Max(change => change.PlanningS):F1} |");
    }

    private sealed record Change(int Assigned, int Lost, double WalkS, double PlanningS);
}
