using System.CommandLine;
using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes;
using Swarmdeck.Programmes.Ledger;
using Swarmdeck.Programmes.Tiling;

namespace Swarmdeck.Server.Commands;

internal static class TileCommand
{
    private static readonly TimeSpan ProgressPeriod = TimeSpan.FromSeconds(3);

    private static readonly Argument<string> Catalogue =
        new("CATALOGUE") { Description = "A target list, in any format that inspect reads." };

    private static readonly Option<string> Preset = new("--preset") { Description = "The instrument.", Required = true, HelpName = "NAME" };

    private static readonly Option<string?> Layout =
        new("--layout") { Description = "A table of the robots' places, for the preset's own.", HelpName = "FILE" };

    private static readonly Option<double> Completeness = new("--completeness")
    {
        Description = "The share of the science targets that are to get a fibre.",
        DefaultValueFactory = _ => 0.95,
        HelpName = "SHARE",
    };

    private static readonly Option<double?> TimeLimit =
        new("--time-limit") { Description = "End within this time; 0 takes the first tiling, however long that takes.", HelpName = "S" };

    private static readonly RecordFlags<FieldQuery> FieldFlags = new();

    public static Command Create()
    {
        var command = new Command("tile", "Covers a catalogue with few fields, and writes each one's planning problem.")
        {
            Catalogue, Preset, Layout, InstrumentFlags.Settings, Completeness, TimeLimit, Terminal.Seed, Terminal.Out,
        };
        FieldFlags.AddTo(command).SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var limitS = parsed.GetValue(TimeLimit) is { } seconds ? Require.InRange(seconds, 0, 86_400, "--time-limit") : (double?)null;
        var problem = ReadProblem(parsed);

        // The limit counts from the start of the command, but however long the reading took, the search gets a moment.
        var leftS = limitS > 0 ? Math.Max(limitS.Value / 10, limitS.Value - Stopwatch.GetElapsedTime(began).TotalSeconds) : limitS;
        var budget =
            new PlanningBudget(parsed.GetValue(Terminal.Seed), leftS is { } left ? TimeSpan.FromSeconds(left) : null, cancellation);
        var toldAt = began;
        var tiled = await Tiler.TileAsync(problem, ParallelJobs.Here, budget, Tell);

        var fields = tiled.Fields.Select(one => new { one.RaDeg, one.DecDeg, one.PositionAngleDeg, one.Problem });
        Terminal.WriteJson(parsed, new { Fields = fields });
        Terminal.Warn(tiled.Warnings);
        var percent = Math.Floor(1000.0 * tiled.Given / problem.Visits.Count) / 10;
        Terminal.Say($"{tiled.Fields.Count} fields give a fibre to {tiled.Given} of {problem.Visits.Count} science targets ({percent}%).");
        return tiled.Given >= problem.Goal ? CommandLine.Success : CommandLine.Shortfall;

        void Tell(TilingProgress progress)
        {
            if (Stopwatch.GetElapsedTime(toldAt) < ProgressPeriod)
                return;
            toldAt = Stopwatch.GetTimestamp();
            Terminal.Say($"{100 * progress.Share:0}%: {progress.Words}");
        }
    }

    private static TilingProblem ReadProblem(ParseResult parsed)
    {
        var completeness = Require.InRange(parsed.GetValue(Completeness), 0.01, 1, "--completeness");
        var (kind, spec, instrument) = InstrumentFlags.Read(parsed, parsed.GetRequiredValue(Preset), parsed.GetValue(Layout));
        var query = FieldFlags.Read(parsed);
        var recipe = new FieldRecipe
        {
            Quotas = FieldReader.QuotasOf(query),
            MagLimits = FieldReader.MagLimitsOf(query),
            PositionAngleDeg = query.PositionAngleDeg,
            CoverageDeg = query.CoverageDeg,
        };
        var catalogue = Terminal.Read(parsed.GetRequiredValue(Catalogue), file => ProgrammeCatalogue.ReadWhole(file, query));
        Terminal.Warn(catalogue.Warnings);
        if (query.Name is not null || query.KeepColumns is not null)
            Terminal.Warn(["--name and --keep-columns have no effect on a tiling."]);

        var isWanted = Sort(catalogue, recipe, instrument);
        return isWanted[true].Any()
            ? new TilingProblem(kind, spec, recipe, [.. isWanted[true]], [.. isWanted[false]], completeness) { KeepsProblems = true }
            : throw new InputException("The catalogue has no science target that could have a fibre.");
    }

    /// <summary>A tiling has no date, and is made for whatever part of the sky it is given. So the site earns only a warning.</summary>
    private static ILookup<bool, Target> Sort(Catalogue catalogue, FieldRecipe recipe, IInstrument instrument)
    {
        var reach = Obstacles.ReachOf(instrument.Spec, new ObservingLimits());
        var isWanted = catalogue.Targets.ToLookup(
            target => target.Role == TargetRole.Science && Obstacles.Of(target, recipe.MagLimits, reach: null) is null);
        if (isWanted[false].Count(target => target.Role == TargetRole.Science) is var barred and > 0)
            Terminal.Warn([$"{barred} science targets are ruled out by their magnitude, and are not counted."]);
        if (isWanted[true].Count(target => Obstacles.Of(target, null, reach) is not null) is var low and > 0)
            Terminal.Warn([$"{low} targets never rise above the altitude limit at the instrument's site. They are tiled all the same."]);
        return isWanted;
    }
}
