namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>A part of a robot's way that lies wholly in or wholly out of zones.</summary>
/// <param name="Zone">The first that it touches; null if it needs no operator.</param>
internal readonly record struct Stretch(double DurationS, string? Zone);

/// <summary>The rest of a robot's way, cut at the edges of zones. A stretch in a zone is a passage, and needs an operator.</summary>
internal sealed class ZoneRoute(FleetRobot robot)
{
    public FleetRobot Robot => robot;

    /// <summary>In and out of zones by turns.</summary>
    public List<Stretch> Stretches { get; } = [];

    public int Passages { get; private set; }

    /// <summary>The zone of its first passage; null if it has none.</summary>
    public string? FirstZone { get; private set; }

    /// <summary>Until it reaches its first passage, if nothing holds it up.</summary>
    public double LeadS
    {
        get
        {
            if (Passages == 0)
                return double.PositiveInfinity;
            return Stretches[0].Zone is null ? Stretches[0].DurationS : 0;
        }
    }

    /// <summary>Traffic lets it begin its first passage with no other robot being given an operator first.</summary>
    public bool CanBegin { get; set; } = true;

    /// <summary>Traffic lets it finish its first passage with no other robot being given an operator first.</summary>
    public bool CanFinish { get; set; } = true;

    /// <summary>It stands still, and its next step must follow that of a robot that has no operator.</summary>
    public bool IsStuck { get; set; }

    public void Add(double durationS, string? zone)
    {
        if (Stretches is [.., var last] && (last.Zone is null) == (zone is null))
        {
            Stretches[^1] = last with { DurationS = last.DurationS + durationS };
            return;
        }

        Stretches.Add(new Stretch(durationS, zone));
        if (zone is null)
            return;
        Passages++;
        FirstZone ??= zone;
    }
}
