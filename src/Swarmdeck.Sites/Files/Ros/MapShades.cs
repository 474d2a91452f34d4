using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>What the shades of a ROS map's image mean, by its mode and thresholds.</summary>
internal sealed class MapShades(MapYaml yaml)
{
    // What ROS's map savers write.
    private const double UsualFreeBelow = 0.196;
    private const double UsualOccupiedAbove = 0.65;
    private const byte UnknownShade = 205;

    /// <summary>In the raw mode a shade is an occupancy in percent, and any above this is unknown.</summary>
    private const double FullyOccupied = 100;

    private readonly double freeBelow = yaml.Number("free_thresh", UsualFreeBelow);
    private readonly double occupiedAbove = yaml.Number("occupied_thresh", UsualOccupiedAbove);
    private readonly bool negate = yaml.Text("negate")?.Trim().ToLowerInvariant() is "1" or "true";
    private readonly string mode = yaml.Text("mode")?.Trim().ToLowerInvariant() ?? "trinary";

    /// <summary>By the thresholds alone, as earlier releases read every map.</summary>
    public Occupancy[] ByThresholds() => Table(shade => Judge(Darkness(shade), freeBelow));

    /// <summary>In the scale mode the shades between the thresholds are costs. Those are kept out of, as unknown ones are.</summary>
    public Occupancy[] AsMeant(MapImage image, SiteNotes notes)
    {
        if (mode == "raw")
            return Table(shade => shade > FullyOccupied ? Occupancy.Unknown : Judge(shade / FullyOccupied, freeBelow));
        if (mode is not ("trinary" or "scale"))
            notes.Note($"The mode {Notes.Quote(mode)} is not trinary, scale or raw, and is taken as trinary.");

        // ROS 2's saver paints the unknown in a grey that its own free_thresh of 0.25 reads back as free.
        var greyIsFree = !negate && Darkness(UnknownShade) < freeBelow && image.Shades.Contains(UnknownShade);
        return greyIsFree ? Table(shade => Judge(Darkness(shade), UsualFreeBelow)) : ByThresholds();
    }

    private static Occupancy[] Table(Func<int, Occupancy> meaningOf) => [.. Enumerable.Range(0, byte.MaxValue + 1).Select(meaningOf)];

    private double Darkness(int shade) => negate ? shade / 255.0 : 1 - shade / 255.0;

    private Occupancy Judge(double darkness, double freeBelowDarkness)
    {
        if (darkness > occupiedAbove)
            return Occupancy.Occupied;
        return darkness < freeBelowDarkness || darkness == 0 ? Occupancy.Free : Occupancy.Unknown;
    }
}
