using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Survey.Control;

/// <summary>Everything for which a survey calls a person. All are conditions.</summary>
internal static class Alarms
{
    [AlarmCode("A way is blocked, and surveys plan around it.", Until = "a survey with `retryBlocked` begins")]
    public const string BlockedSlot = "blockedSlot";

    [AlarmCode(
        "A survey has ended and suspects a leak. A later leak somewhere else opens the request again.",
        Until = "a later survey ends `confident` or `complete` and suspects none")]
    public const string SuspectedLeak = "suspectedLeak";

    [AlarmCode("The tether does not pay out. The rover retracts.", Until = "the fault clears")]
    private const string TetherSnagCode = "tetherSnag";

    [AlarmCode("The sensor gives no reading. The rover retracts.", Until = "the fault clears")]
    private const string SensorFailureCode = "sensorFailure";

    [AlarmCode("The rover does not move when it is told to. It keeps trying to retract.", Until = "the fault clears")]
    private const string RoverStalledCode = "roverStalled";

    [AlarmCode("The link to the rover is lost. It halts, and retracts when the link returns.", Until = "the link returns")]
    private const string RoverLinkCode = "roverLink";

    private const string GoesOn = "The survey goes on by itself when the fault clears.";

    public static Alarm Snag { get; } = new(
        Severity.Critical, TetherSnagCode, "The tether does not pay out. The rover retracts to the entry.",
        $"Check the winch and the riser. {GoesOn}");

    public static Alarm Sensor { get; } = new(
        Severity.Critical, SensorFailureCode, "The sensor gives no reading. The rover retracts to the entry.",
        $"Check or replace the sensor. {GoesOn}");

    public static Alarm Stall { get; } = new(
        Severity.Critical, RoverStalledCode, "The rover does not move when it is told to. It keeps trying to retract.",
        "Check the drive and the winch. If it stays stuck, stop the installation and pull the rover out by its tether.");

    public static IReadOnlyList<RemedyHandler> Remedies { get; } =
    [
        RemedyHandler.Submit(
            new("retryBlocked", "It is cleared: survey again", [BlockedSlot]) { Caution = "A new survey begins, and tries that way." },
            _ => SurveyTasks.Survey.Body(new SurveyRequest { RetryBlocked = true })),
        RemedyHandler.MendSimulator(Snag.Code, Sensor.Code, Stall.Code, Link("").Code),
    ];

    public static Alarm Link(string cause) => new(
        Severity.Critical, RoverLinkCode, $"The link to the rover is lost: {cause}",
        "Check the adapter and its cable. When it answers, the rover retracts and the survey goes on.");

    public static Alarm Blockage(Vec2 atM) => new(
        Severity.Warning, BlockedSlot, $"The way is blocked near {atM} m. Surveys now plan around it.",
        "If it is cleared, start a survey that tries blocked slots again.")
    {
        RobotId = Rover.Id,
    };

    /// <param name="leaks">Highest first.</param>
    public static Alarm Leaks(IReadOnlyList<SuspectedLeak> leaks, string unit)
    {
        var subject = leaks.Count == 1 ? "A leak is suspected" : $"{leaks.Count} leaks are suspected, the highest";
        return new Alarm(Severity.Warning, SuspectedLeak, $"{subject} {Whereabouts(leaks[0], unit)}.", "Read the survey's report.");
    }

    /// <summary>The same cause as <see cref="Leaks"/>, with the news first.</summary>
    public static Alarm FurtherLeak(SuspectedLeak further, IReadOnlyList<SuspectedLeak> leaks, string unit)
    {
        var inAll = leaks.Count == 1 ? "No other is suspected now." : $"{leaks.Count} are suspected in all.";
        return Leaks(leaks, unit) with { Message = $"A new leak is suspected {Whereabouts(further, unit)}. {inAll}" };
    }

    private static string Whereabouts(SuspectedLeak leak, string unit) =>
        $"at ({leak.AtM.X:0.00}, {leak.AtM.Y:0.00}) m, where the estimate is {leak.Peak:G3} {unit}"
        + (leak.Faint == true ? ", which is faint but clear of the noise" : "");
}
