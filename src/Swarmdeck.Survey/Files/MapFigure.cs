using System.Net;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Files;

/// <summary>One layer of a map as a figure in SVG, with its place, samples and leaks drawn over it.</summary>
internal sealed class MapFigure(SurveyScene scene)
{
    // Stops of viridis, cividis and ColorBrewer's RdBu, which all read rightly with the common sorts of colour blindness.
    public static readonly int[] Viridis = [0x440154, 0x3b528b, 0x21918c, 0x5ec962, 0xfde725];
    public static readonly int[] Cividis = [0x00224e, 0x434e6c, 0x7d7c78, 0xbcae6c, 0xfee838];
    public static readonly int[] BlueRed = [0x0571b0, 0x92c5de, 0xf7f7f7, 0xf4a582, 0xca0020];

    /// <summary>Cells of one shade share a path, so fewer shades make a smaller file.</summary>
    private const int LevelsInShade = 5;

    /// <summary>The longer side of the figure. This and the next two are in the units of its view box.</summary>
    private const double Width = 500;

    /// <summary>From a leak's ellipse to the middle of its label.</summary>
    private const double LabelGap = 14;

    /// <summary>Cells overlap by this, or the paper would show between them.</summary>
    private const double Overlap = 0.3;

    private readonly SurveyMap map = scene.Map!;

    private Bounds Bounds { get; } = BoundsOf(scene, scene.Map!);

    private double PerM => Width / Bounds.LongerSide;

    public string Draw(string title, SurveyLayer layer, int[] stops)
    {
        var shades = layer.Levels.Index().Where(cell => cell.Item > 0)
            .GroupBy(cell => (cell.Item - 1) / LevelsInShade, cell => Square(cell.Index))
            .Select(shade => $"""<path fill="{Colour(stops, (shade.Key + 0.5) * LevelsInShade / 255)}" d="{string.Concat(shade)}"/>""");
        var dots = string.Concat(scene.Readings.Select(one => $"M{At(one.AtM)}m-1.6 0a1.6 1.6 0 1 0 0-.01z"));
        var scale = string.Join(", ", stops.Select(stop => $"#{stop:x6}"));
        return $"""
            <figure><figcaption>{title} {WebUtility.HtmlEncode(scene.Unit is "" ? "" : $"({scene.Unit})")}</figcaption>
            <svg viewBox="0 0 {Bounds.Size.X * PerM:0} {Bounds.Size.Y * PerM:0}" role="img" aria-label="{title}">
            <g shape-rendering="crispEdges">{string.Concat(shades)}</g>
            <g fill="none" stroke="#999" stroke-width=".7"><path d="{Lines(scene.WaysM.Concat(scene.OutlinesM))}"/>
            <path stroke-dasharray="4 3" d="{Lines(scene.SeamsM)}"/></g>
            <path fill="#fff" stroke="#000" stroke-width=".5" d="{dots}"/>
            <path fill="none" stroke="#000" stroke-width="1.5" d="{Lines(scene.Leaks.Select(MapExports.Region))}"/>
            <g font-size="15" font-weight="700" stroke="#fff" stroke-width="3" paint-order="stroke">{string.Concat(Labels())}</g></svg>
            <div class="scale">{layer.Low:G3}<span style="background: linear-gradient(90deg, {scale})"></span>{layer.High:G3}</div></figure>
            """;
    }

    private static string Colour(int[] stops, double share)
    {
        var along = share * (stops.Length - 1);
        var below = Math.Min((int)along, stops.Length - 2);
        return $"#{Channel(16):x2}{Channel(8):x2}{Channel(0):x2}";

        int Channel(int shift) => (int)double.Lerp(stops[below] >> shift & 255, stops[below + 1] >> shift & 255, along - below);
    }

    /// <summary>The ways may run outside the map, as a tank's annulus does.</summary>
    private static Bounds BoundsOf(SurveyScene scene, SurveyMap map)
    {
        var farCornerM = map.CornerM + new Vec2(map.Columns, map.Rows) * map.CellM;
        return Bounds.Of([.. scene.WaysM.SelectMany(way => way), map.CornerM, farCornerM]).Widened(map.CellM);
    }

    private IEnumerable<string> Labels() =>
    [
        .. scene.Leaks.Select((leak, i) => Label(leak.AtM + new Vec2(leak.SemiMajorM + LabelGap / PerM, 0), $"L{i + 1}")),
        .. scene.NextM.Select((pointM, i) => Label(pointM, $"{i + 1}")),
        .. scene.BlockagesM.Select(pointM => Label(pointM, "×")),
    ];

    private string Label(Vec2 atM, string text) => $"""<text transform="translate({At(atM)})" y="5" text-anchor="middle">{text}</text>""";

    private string At(Vec2 pointM) => $"{(pointM.X - Bounds.Low.X) * PerM:0.#} {(Bounds.High.Y - pointM.Y) * PerM:0.#}";

    private string Lines(IEnumerable<IReadOnlyList<Vec2>> linesM) =>
        string.Concat(linesM.Select(line => $"M{string.Join('L', line.Select(At))}"));

    private string Square(int cell)
    {
        var side = map.CellM * PerM + Overlap;
        var topLeftM = map.CornerM + new Vec2(cell % map.Columns, cell / map.Columns + 1) * map.CellM;
        return $"M{At(topLeftM)}h{side:0.#}v{side:0.#}h-{side:0.#}z";
    }
}
