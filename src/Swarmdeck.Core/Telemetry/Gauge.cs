using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Core.Telemetry;

/// <summary>The declaration of a telemetry channel.</summary>
/// <param name="Read">
/// For a channel that can be read from outside the loop, as from the newest frame; null is unknown. Without it, the controller notes
/// each reading in <see cref="ControlRoom.Readings"/>.
/// </param>
public sealed record Gauge(TelemetryChannel Channel, Func<ControlRoom, double?>? Read = null)
{
    /// <summary>Those that every kind has.</summary>
    public static IReadOnlyList<Gauge> Common { get; } =
    [
        new(new("outOfService", "Robots out of service"), room => room.Interlock.Switches.Disabled.Count),
        new(new("openTasks", "Open tasks"), room => room.Tasks.Open.Count),
        new(new("meanTickMs", "Control loop, mean tick", "ms"), room => room.Clock.Meter.Read().MeanMs),
        new(new("worstTickMs", "Control loop, worst tick", "ms"), room => room.Clock.Meter.Read().WorstMs),
    ];

    /// <summary>How many robots the newest frame has in some states.</summary>
    public static Gauge OfStates(TelemetryChannel channel, params string[] states) => new(channel, room =>
    {
        var (scene, frame) = room.View.Newest;
        return Enumerable.Range(0, scene.RobotIds.Count).Count(robot => states.Contains(scene.StateOf(frame, robot)));
    });

    /// <summary>One figure from a channel of the newest frame, over the robots that have a value in it.</summary>
    /// <param name="state">Only the robots in this state.</param>
    public static Gauge OfFrames(TelemetryChannel channel, string frameChannel, Func<List<double>, double> combine, string? state = null) =>
        new(channel, room => room.View.Newest.ValuesOf(frameChannel, state) is [_, ..] values ? combine(values) : null);
}
