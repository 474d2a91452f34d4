namespace Swarmdeck.Fleet.Control.Zones;

/// <summary>A part of a robot's way that lies wholly in or wholly out of zones.</summary>
/// <param name="Zone">The first that it touches; null if it needs no operator.</param>
internal readonly record struct Stretch(double DurationS, string? Zone);

/// <summary>What one robot's way asks of operators. Its first stretch in a zone is its passage.</summary>
internal sealed class Outlook(FleetRobot robot)
{
    public FleetRobot Robot => robot;

    /// <summary>In and out of zones by turns.</summary>
    public List<Stretch> Stretches { get; } = [];

    public int Passages { get; private set; }

    /// <summary>The zone of its passage; null if it has none.</summary>
    public string? Zone { get; private set; }

    /// <summary>Until it reaches its passage, if nothing holds it up.</summary>
    public double LeadS => Zone is null ? double.PositiveInfinity : Stretches[0].Zone is null ? Stretches[0].DurationS : 0;

    /// <summary>Traffic lets it begin its passage with no other robot being given an operator first.</summary>
    public bool CanBegin { get; set; } = true;

    /// <summary>Traffic lets it finish its passage with no other robot being given an operator first.</summary>
    public bool CanFinish { get; set; } = true;

    /// <summary>It stands still, and its next step must follow that of a robot that has no operator.</summary>
    public bool Stuck { get; set; }

    public void Add(double durationS, string? zone)
    {
        if (Stretches is [.., var last] && (last.Zone is null) == (zone is null))
        {
            Stretches[^1] = last with { DurationS = last.DurationS + durationS };
            return;
        }

        Stretches.Add(new Stretch(durationS, zone));
        Passages = Passages + (zone is null ? 0 : 1);
        Zone = Zone ?? zone;
    }
}
