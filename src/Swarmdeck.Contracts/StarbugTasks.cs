namespace Swarmdeck.Contracts;

/// <summary>The tasks that Starbugs have beside the <see cref="FibreTasks"/>.</summary>
public static class StarbugTasks
{
    public static TaskType<NoParameters, StarbugDeployment> Deploy { get; } =
        new("deploy", "Has the spider put every bug on the plate, at home.");

    public static TaskType<NoParameters, StarbugDeployment> Retract { get; } =
        new("retract", "Has the spider lift every bug off the plate, and keeps them off until a task needs them.");
}

/// <summary>The result of a <c>deploy</c> or <c>retract</c> task.</summary>
/// <param name="Deployed">Whether the bugs are on the plate.</param>
public sealed record StarbugDeployment(bool Deployed);
