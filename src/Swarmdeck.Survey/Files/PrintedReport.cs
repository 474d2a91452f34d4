using System.Net;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>A map's result as one HTML page that needs nothing else and prints well.</summary>
internal static class PrintedReport
{
    private const string Style = """
        body { max-width: 48rem; margin: 2rem auto; padding: 0 1rem; font: 10.5pt/1.45 system-ui, sans-serif; print-color-adjust: exact; }
        h1 { font-size: 1.5rem; overflow-wrap: anywhere; } h2 { margin-bottom: .3rem; font-size: 1.1rem; break-after: avoid; }
        table { width: 100%; border-collapse: collapse; }
        th, td { padding: .2rem .6rem .2rem 0; border-bottom: 1px solid #ccc; text-align: left; }
        .maps { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem; } figure { margin: 0; } figure, tr { break-inside: avoid; }
        .scale { display: flex; align-items: center; gap: .5rem; } .scale span { flex: 1; height: .6rem; }
        """;

    public static byte[] Write(string title, SurveyResult result, Georeference georeference)
    {
        var scene = result.Scene!;
        var figure = new MapFigure(scene);
        var map = scene.Map!;
        var unit = scene.Unit;
        var leaks = result.Leaks.Select((leak, i) =>
            new[] { $"L{i + 1}", Where(leak.AtM), Estimate(leak, unit), $"{leak.SemiMajorM:G3} by {leak.SemiMinorM:G3} m" });
        var changes = result.Comparison?.Leaks.Select(
            leak => new[] { Where(leak.AtM), History(leak.History), $"{leak.Earlier:G4} {unit}", $"{leak.Now:G4} {unit}" });
        return Encoding.UTF8.GetBytes($"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
            <title>{Text(title)}</title><style>{Style}</style></head><body><main>
            <h1>{Text(title)}</h1>
            {(result.Leaks.Count == 0 ? "<p>No leak is suspected.</p>" : "")}
            {Table("Suspected leaks", ["Leak", "Position", "Estimate", "Semi-axes of the 95% region"], leaks)}
            {(result.RuledOut is { } ruledOut ? RuledOut(ruledOut, unit) : "")}
            <h2>Maps</h2>
            <div class="maps">{figure.Draw("Estimate", map.Estimate, MapFigure.Viridis)}
            {figure.Draw("Standard deviation", map.Uncertainty, MapFigure.Cividis)}
            {(map.Change is { } change ? figure.Draw("Change", change, MapFigure.BlueRed) : "")}</div>
            <p>Dots are samples, L marks a suspected leak, a number a place to sample next, and × a blockage. Dashed lines are weld seams.
            The map is {map.Columns * map.CellM:G4} m wide, with +y at the top.</p>
            {Table("Since the earlier survey", ["Position", "Leak", "Earlier", "Now"], changes ?? [])}
            {Table("Sample next", ["Rank", "Position"], scene.NextM.Select((point, i) => new[] { $"{i + 1}", Where(point) }))}
            {Table("How the map was made", ["Item", "Value"], Facts(result, unit).Where(fact => fact[1] != ""))}
            {Table("Warnings", ["Warning"], result.Warnings.Select(warning => new[] { warning }))}
            </main></body></html>
            """);

        string Where(Vec2 pointM)
        {
            // Only a degree is longer than a metre, and it takes seven decimals to give a centimetre.
            var at = georeference.FromMetres(pointM);
            return georeference.UnitM.Y > 1 ? $"{at.X:0.0000000}, {at.Y:0.0000000}" : $"{at.X:0.###}, {at.Y:0.###}";
        }
    }

    private static string Estimate(SuspectedLeak leak, string unit) => $"{leak.Peak:G4} {unit}{(leak.Faint == true ? ", faint" : "")}";

    private static string RuledOut(SurveyRuledOut ruledOut, string unit) =>
        $"<h2>What is ruled out</h2><p>{Text(ruledOut.Summary)}</p>{MissFigure.Draw(ruledOut, unit)}";

    private static string[][] Facts(SurveyResult result, string unit) =>
    [
        ["Readings", $"{result.Samples}{(result.TetherViolations is null ? "" : ", simulated")}"],
        ["Method", $"{result.Method}"],
        ["Ended", result.Ending == SurveyEnding.OutOfBudget ? "Out of budget" : $"{result.Ending}"],
        ["Robot time", result.DurationS is { } durationS ? $"{durationS / 60:0.#} min" : ""],
        ["Chance that the least sought leak would have shown", result.SearchedPercent is { } searched ? $"{searched:0.#}%" : ""],
        ["Compared with",
            result.Comparison is { } comparison ? $"{comparison.EarlierId}: {comparison.ChangedPercent:0.#}% of the map has changed" : ""],
        ["Gaussian process, Matern 3/2",
            $"length scale {result.Fit!.LengthScaleM:G4} m, signal {result.Fit.SignalStd:G3} {unit}, "
                + $"noise {result.Fit.NoiseStd:G3} {unit}"],
        ["The length scale varies",
            result.Fit.ShortestLengthM is { } shortestM ? $"from {shortestM:G4} to {result.Fit.LongestLengthM:G4} m" : ""],
    ];

    private static string History(LeakHistory history) => history == LeakHistory.NotFound ? "Not found again" : $"{history}";

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Table(string title, string[] heading, IEnumerable<string[]> rows)
    {
        var body = string.Concat(rows.Select(row => Row("td", row)));
        return body == "" ? "" : $"<h2>{title}</h2><table>{Row("th", heading)}{body}</table>";
    }

    private static string Row(string tag, string[] cells) =>
        $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Text(cell)}</{tag}>"))}</tr>";
}
