namespace Swarmdeck.Fleet.Control;

/// <summary>A condition on the right to advance, beside the planned order at shared places.</summary>
internal interface IAdvanceRule
{
    /// <summary>Why the robot may not yet be given this step; null if it may. Handling a load is a step to the same node.</summary>
    string? Withholds(FleetRobot robot, int from, int to);

    /// <summary>Why the robot must stop at once, even within the way that it was given; null if it need not.</summary>
    string? Halts(FleetRobot robot) => null;
}
