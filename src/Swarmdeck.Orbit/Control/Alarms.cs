using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Orbit.Control;

/// <summary>Everything for which a collector calls a person. The first two are conditions, and the others are events.</summary>
internal static class Alarms
{
    [AlarmCode("The collector has not known its place for 600 s.", Until = "it has found its place, or its task is over")]
    public const string CollectorLost = "collectorLost";

    [AlarmCode("Three grabs in a row missed a target in reach.", Until = "the next catch")]
    public const string GrabsMissCode = "grabsMiss";

    [AlarmCode("A task ended with targets left.")]
    private const string TargetsLeftCode = "targetsLeft";

    [AlarmCode("The collector's adapter is gone, or its reading is wrong.", Until = "it answers soundly")]
    private const string DriverLostCode = "driverLost";

    [AlarmCode("An obstacle is, or despite any move will be, inside the safety distance.")]
    private const string ClosePassCode = "closePass";

    public static IReadOnlyList<RemedyHandler> Remedies { get; } =
        [RemedyHandler.SubmitAgain(TargetsLeftCode), RemedyHandler.MendSimulator(CollectorLost, GrabsMissCode)];

    public static Alarm Link(string cause) => new(
        Severity.Critical, DriverLostCode, $"The collector cannot be reached. {cause}",
        "Check the adapter. The collector finds its place again and goes on once the link is back.");

    public static Alarm Lost(double forS, int beaconsHeard) => OfCollector(
        Severity.Critical, CollectorLost,
        $"The collector has not known its place for {forS} s, and hears {beaconsHeard} beacons. It cannot avoid obstacles.",
        "Check the beacons. It goes on by itself once it has found its place.");

    public static Alarm ClosePass(string obstacleId, double distanceM, double safetyDistanceM) => OfCollector(
        Severity.Critical, ClosePassCode,
        $"A close pass cannot be avoided: obstacle {obstacleId} comes within {distanceM:0} m, "
            + $"and the safety distance is {safetyDistanceM} m.",
        "Check the collector for damage. Any task goes on.");

    public static Alarm GrabsMiss(int inARow) => OfCollector(
        Severity.Warning, GrabsMissCode, $"The last {inARow} grabs missed, each with its target in reach.",
        "Check the grabber. This ends with the next catch.");

    public static Alarm TargetsLeft(CollectResult result) => OfCollector(
        Severity.Warning, TargetsLeftCode,
        $"{result.Left.Count} of {result.Targets} targets were left. The task's result says why for each.",
        "Collect again, with a longer horizon if they were out of reach.");

    private static Alarm OfCollector(Severity severity, string code, string message, string advice) =>
        new(severity, code, message, advice) { RobotId = Collector.Id };
}
