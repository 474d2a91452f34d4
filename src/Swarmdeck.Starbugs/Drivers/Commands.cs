using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Drivers;

// What the electronics, the spider and the camera obey, beside halt, gridViews, inject and truth. docs/hardware.md gives them for adapters.

/// <summary>Takes one camera frame, after the last move has ended, and reads the gauges.</summary>
/// <param name="TimeS">The robots' clock, which a simulator follows.</param>
[Command("measure", CommandEffect.Reads)]
internal sealed record Measure(double TimeS) : DriverCommand<Reading>
{
    /// <summary>Several times what the largest plate shows. More would hold up the loop.</summary>
    private const int MostSpots = 100_000;

    public override string? FlawIn(Reading reply) => reply.Spots?.Length > MostSpots ? $"it has more than {MostSpots} spots." : null;
}

internal sealed record Reading : CameraFrame
{
    /// <summary>How far below the air's pressure the bugs are held.</summary>
    public required double VacuumKpa { get; init; }

    /// <summary>Whether the spider has let the bugs onto the plate.</summary>
    public required bool Deployed { get; init; }
}

/// <summary>Back-lights the metrology fibres of these bugs, and of no others.</summary>
[Command("light", CommandEffect.Sets)]
internal sealed record Light(IReadOnlyList<string> Ids) : DriverCommand<NoReply>
{
    public override string Summary() => $"{Ids.Count} bugs";
}

/// <summary>One tick of motion, which ends by itself.</summary>
[Command("move", CommandEffect.Moves)]
internal sealed record Move(IReadOnlyList<StepOrder> Moves) : DriverCommand<NoReply>
{
    public static Move Of(StarbugLayout layout, IEnumerable<BugMove> moves) =>
        new([.. moves.Select(move => StepOrder.Of(layout.Bugs[move.Bug].Id, move))]);

    public override string Summary() => string.Join(", ", Moves.CountBy(SortOf).Select(sort => $"{sort.Value} {sort.Key}"));

    private static string SortOf(StepOrder order)
    {
        if (order.TurnSteps != 0)
            return "turning";
        return order.IsAt(Drive.Fast) ? "fast" : "precise";
    }
}

/// <summary>A <see cref="BugMove"/> in the electronics' terms.</summary>
internal readonly record struct StepOrder(string Id, double FrequencyHz, double VoltageV, int XSteps, int YSteps, int TurnSteps)
{
    public static StepOrder Of(string id, BugMove move) =>
        new(id, move.Drive.FrequencyHz, move.Drive.VoltageV, move.XSteps, move.YSteps, move.TurnSteps);

    public bool IsAt(Drive drive) => FrequencyHz == drive.FrequencyHz && VoltageV == drive.VoltageV;
}

/// <summary>The spider puts every bug on the plate, at home and untwisted.</summary>
[Command("deploy", CommandEffect.Moves)]
internal sealed record Deploy : DriverCommand<NoReply>;

/// <summary>The spider lifts every bug off the plate, which is what saves them when the vacuum fails.</summary>
[Command("retract", CommandEffect.Rescues)]
internal sealed record Retract : DriverCommand<NoReply>;
