using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs.Model;

/// <summary>
/// TAIPAN's layouts, generated from their lattice. Its measures and numbering are the TAIPAN Survey Team's. A site is a column and
/// a height in half pitches; bugs are numbered down each column, from the west.
/// </summary>
internal static class StarbugPresets
{
    private const double PitchMm = 17;
    private const double TiltDeg = -15;

    // In half pitches squared: the outermost sites are sqrt(84) pitches out.
    private const int RimSquared = 4 * 84;

    public static IReadOnlyList<string> Names { get; } = ["taipan-159", "taipan-309"];

    public static StarbugLayout Layout(string name)
    {
        if (!Names.Contains(name))
            throw Spelling.Unknown("preset", name, Names);

        // A bug has its site's number, whether or not the sites before it are fitted.
        var bugs = new List<BugHome>();
        foreach (var (index, (column, height)) in Sites().Index())
        {
            if (name == "taipan-309" || IsFittedFirst(column, height))
                bugs.Add(new BugHome($"{index + 1}", Place(column, height), IsGuide(column, height), bugs.Count / StarbugLayout.GroupSize));
        }

        return new StarbugLayout(new StarbugGeometry(), bugs);
    }

    /// <summary>Every site of the hexagonal lattice within the rim, but for four on it that TAIPAN leaves empty.</summary>
    private static IEnumerable<(int Column, int Height)> Sites() =>
        from column in Enumerable.Range(-10, 21)
        from height in Enumerable.Range(-18, 37).Reverse()
        where (column + height) % 2 == 0 && 3 * column * column + height * height <= RimSquared
        where (column, height) is not ((-10, -6) or (10, 6) or (-2, 18) or (2, -18))
        select (column, height);

    private static Vec2 Place(int column, int height)
    {
        var place = (new Vec2(column * Math.Sqrt(3), height) * (PitchMm / 2)).Rotated(TiltDeg);
        return new Vec2(Math.Round(place.X, 1), Math.Round(place.Y, 1));
    }

    /// <summary>Three guides in each of three columns.</summary>
    private static bool IsGuide(int column, int height) => (Math.Abs(column), Math.Abs(height)) is (0, 0 or 12) or (6, 0 or 10);

    /// <summary>The 159 are every other column, trimmed at the rim, and a patch about the centre.</summary>
    private static bool IsFittedFirst(int column, int height) => column switch
    {
        -10 or 10 => height is >= -4 and <= 2,
        -8 or -6 or -4 or 4 or 6 or 8 => height > Math.Abs(column) - 20,
        -2 or 2 => height > -18,
        0 => height < 18,
        -3 or -1 or 1 => Math.Abs(height) <= column + 4,
        3 => height is 1 or 3,
        _ => false,
    };
}
