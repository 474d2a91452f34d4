namespace Swarmdeck.Fleet.Control;

/// <summary>Where a robot should be, and why. Traffic gets it there; its duty watches for <see cref="FleetRobot.IsAt"/>.</summary>
/// <param name="Words">For the live view: "Fetching Pallet 7".</param>
internal sealed record Errand(int Node, Urgency Urgency, string Words)
{
    /// <summary>It is in no hurry, so another robot that wants the place has it first.</summary>
    public bool Yields { get; init; }

    /// <summary>It charges while it is there.</summary>
    public bool Charges { get; init; }
}

/// <summary>From the least pressing to the most.</summary>
internal enum Urgency
{
    Parking,
    Charging,
    Work,

    /// <summary>The battery will run flat otherwise.</summary>
    Survival,

    /// <summary>The robot is busy where it stands, and is given no step until that is over.</summary>
    Handling,
}

/// <summary>Something that has work for robots. Every duty is asked each turn, and a robot runs the most pressing errand.</summary>
internal interface IDuty
{
    Errand? ErrandFor(FleetRobot robot);
}
