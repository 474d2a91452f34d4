using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>Where a robot should be, and why. Traffic gets it there; its duty watches for <see cref="FleetRobot.IsAt"/>.</summary>
/// <param name="Words">For the live view: "Fetching Pallet 7".</param>
internal sealed record Errand(int Node, Urgency Urgency, string Words)
{
    /// <summary>It is in no hurry, so another robot that wants the place has it first.</summary>
    public bool Yields { get; init; }

    /// <summary>It has work there that soon ends. Once it is there it is given no step until then, whoever waits.</summary>
    public bool IsBrief { get; init; }

    public Stay Stay => this switch
    {
        { Yields: true } => Stay.Yielding,
        { IsBrief: true } or { Urgency: Urgency.Handling } => Stay.Brief,
        _ => Stay.Lasting,
    };

    /// <summary>It charges while it is there.</summary>
    public bool Charges { get; init; }
}

/// <summary>From the least pressing to the most.</summary>
internal enum Urgency
{
    Parking,
    Charging,
    Work,

    /// <summary>A person has sent the robot there.</summary>
    Ordered,

    /// <summary>The battery will run flat otherwise.</summary>
    Survival,

    /// <summary>Every robot has been ordered to park.</summary>
    Evacuation,

    /// <summary>The robot is busy where it stands, and is given no step until that is over.</summary>
    Handling,
}

/// <summary>Something that has work for robots. Every duty is asked each turn, and a robot runs the most pressing errand.</summary>
internal interface IDuty
{
    Errand? ErrandFor(FleetRobot robot);
}
