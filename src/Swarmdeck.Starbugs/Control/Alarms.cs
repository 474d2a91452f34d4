using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Control;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Everything that a Starbug installation may say to a person.</summary>
internal static class Alarms
{
    private const string StuckCode = "stuckBug";
    private const string FallenCode = "fallenBug";
    private const string DarkCode = "darkFibre";
    private const string TiltedCode = "tiltedBug";

    private const string Response = "It is out of service and the others route around it.";

    /// <summary>The alarms that take a bug out of service, and last while it is out.</summary>
    public static IReadOnlyList<string> OutOfServiceCodes { get; } = [StuckCode, FallenCode, DarkCode, TiltedCode];

    public static Alarm Stuck(Bug bug) => Of(bug, StuckCode, $"Bug {bug.Id} does not follow its commands. {Response}",
        "Check its drive wiring and the plate under it, then enable it again.");

    public static Alarm Fallen(Bug bug) =>
        Of(bug, FallenCode, $"Bug {bug.Id} cannot be seen and has probably fallen from the plate. {Response}",
        "Check its vacuum line, retract and deploy the bugs, then enable it again.");

    public static Alarm Dark(Bug bug) =>
        Of(bug, DarkCode, $"Bug {bug.Id} has a dark metrology fibre, so it cannot be placed precisely. {Response}",
        "Check that fibre's light and connector, then enable the bug again.");

    public static Alarm Tilted(Bug bug) => Of(bug, TiltedCode, $"Bug {bug.Id} does not stand square on the plate. {Response}",
        "Look for a snagged umbilical or grit under it, retract and deploy the bugs, then enable it again.");

    /// <summary>An event. All the others here are conditions.</summary>
    public static Alarm CannotArrive(Bug bug, string reason, string taskId)
    {
        var alarm = Of(bug, "cannotArrive",
            $"Bug {bug.Id} did not reach target {bug.TargetId}: {reason} The rest of the field was configured.",
            "Nothing is at risk. Its fibre is marked in the fibre table; configure the field again if the target matters.");
        return alarm with { TaskId = taskId };
    }

    public static Alarm LostFrames { get; } = new(Severity.Critical, "lostFrames",
        "The metrology camera sends no frames. The bugs are halted; work goes on by itself when frames return.",
        "Check the camera's power and cable.");

    public static Alarm NoLight { get; } = new(Severity.Critical, "backIllumination",
        "The camera sees too few fiducials or bugs to measure the plate. "
            + "The bugs are halted; work goes on by itself when they are seen again.",
        "Check the back-illumination's supply, and that nothing covers the camera. If the bugs have fallen, check the vacuum.");

    public static Alarm SpiderStuck { get; } = new(Severity.Critical, "spider",
        "The spider was told to deploy the bugs, but they are not on the plate. It is tried again until they are.",
        "Check the spider's drive and its limit switches.");

    public static Alarm VacuumLoss(double vacuumKpa) => new(Severity.Critical, "vacuumLoss",
        $"The vacuum fell to {vacuumKpa:0} kPa, so the spider holds the bugs off the plate. They are deployed again when it returns.",
        "Check the pump and its lines. An exposure that was under way is spoilt.");

    public static Alarm DroppedLink(string cause) => new(Severity.Critical, SubsystemHealth.DroppedLinkCode,
        $"The link to the instrument is down: {cause} No move lasts longer than a tick, so the bugs are still; "
            + "work goes on by itself when it returns.",
        "Check the adapter and its network. The vacuum is not watched from here meanwhile.");

    private static Alarm Of(Bug bug, string code, string message, string advice) =>
        new(Severity.Warning, code, message, advice) { RobotId = bug.Id };
}
