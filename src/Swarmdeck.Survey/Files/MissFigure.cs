using System.Net;
using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Files;

/// <summary>The chance of a missed leak against its size, as a figure in SVG with a line for each strength.</summary>
internal static class MissFigure
{
    // The plot and its margins, in the units of the view box.
    private const double Width = 440;
    private const double Height = 150;
    private const double Left = 40;
    private const double Top = 10;

    /// <summary>The lines differ by their dashes alone, so they print in black and white.</summary>
    private static readonly string[] Dashes = ["2 3", "7 3", "", "9 3 2 3"];

    public static string Draw(SurveyRuledOut ruledOut, string unit)
    {
        var widestM = ruledOut.SpreadsM[^1];
        var grid = Enumerable.Range(0, 5).Select(quarter => $"""
            <path stroke="#ccc" d="M{Left} {Y(25 * quarter)}h{Width}"/>
            <text x="{Left - 5}" y="{Y(25 * quarter) + 4}" text-anchor="end">{25 * quarter}%</text>
            <text x="{X(widestM * quarter / 4)}" y="{Y(0) + 16}" text-anchor="middle">{widestM * quarter / 4:G3}</text>
            """);
        var lines = ruledOut.ByRise.Select((row, index) => $"""
            <path fill="none" stroke="#000" stroke-width="1.4" stroke-dasharray="{Dashes[index % Dashes.Length]}"
             d="M{string.Join('L', ruledOut.SpreadsM.Zip(row.MissPercent, (spreadM, percent) => $"{X(spreadM)} {Y(percent)}"))}
             M{Left + Width + 14} {Top + 28 + 18 * index}h28"/>
            <text x="{Left + Width + 48}" y="{Top + 32 + 18 * index}">{row.Rise:G4} {WebUtility.HtmlEncode(unit)}</text>
            """);
        return $"""
            <figure><figcaption>Chance that a leak was missed</figcaption>
            <svg viewBox="0 0 {Left + Width + 130} {Top + Height + 36}" font-size="11"
             role="img" aria-label="Chance that a leak was missed">
            {string.Concat(grid)}{string.Concat(lines)}<text x="{Left + Width + 14}" y="{Top + 12}">Rise</text>
            <text x="{Left + Width / 2}" y="{Y(0) + 32}" text-anchor="middle">Spread of the leak (m)</text></svg></figure>
            """;

        double X(double spreadM) => Math.Round(Left + Width * spreadM / widestM, 1);

        static double Y(double percent) => Math.Round(Top + Height * (1 - percent / 100), 1);
    }
}
