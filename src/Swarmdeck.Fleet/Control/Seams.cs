using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Fleet.Control;

/// <summary>One named part of a turn of the control loop. <see cref="Dispatch"/> lists them in order.</summary>
internal interface IPhase
{
    /// <summary>Reads back what it stored. Open tasks have been admitted by then.</summary>
    Task RecallAsync(CancellationToken cancellation) => Task.CompletedTask;

    void Run();
}

/// <summary>Takes some types of task. Only <see cref="Admit"/> is called on the control loop's thread.</summary>
internal interface IDesk
{
    IReadOnlyList<string> Types { get; }

    AcceptedTask Accept(TaskRequest request);

    Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation);

    JsonElement Amend(TaskInfo task, JsonElement amendment);

    /// <summary>Once for each open task, and again after a restart.</summary>
    void Admit(OpenTask task);
}

/// <summary>Something that has work for robots. Every duty is asked each turn, and a robot runs the most pressing errand.</summary>
internal interface IDuty
{
    Errand? ErrandFor(FleetRobot robot);
}

/// <summary>A condition on the right to advance, beside the planned order at shared places.</summary>
internal interface IAdvanceRule
{
    /// <summary>Why the robot may not yet be given this step; null if it may. Handling a load is a step to the same node.</summary>
    string? Withholds(FleetRobot robot, int from, int to);

    /// <summary>Why the robot must stop at once, even within the way that it was given; null if it need not.</summary>
    string? Halts(FleetRobot robot) => null;
}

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

/// <summary>Where a robot should be, and why. Traffic gets it there; its duty watches for <see cref="FleetRobot.IsAt"/>.</summary>
/// <param name="Words">"Fetching Pallet 7".</param>
internal sealed record Errand(int Node, Urgency Urgency, string Words)
{
    /// <summary>It is in no hurry, so another robot that wants the place has it first.</summary>
    public bool Yields { get; init; }

    /// <summary>It charges while it is there.</summary>
    public bool Charges { get; init; }
}
