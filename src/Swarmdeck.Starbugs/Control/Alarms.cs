using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control;

/// <summary>Everything that a Starbug installation may say to a person.</summary>
internal static class Alarms
{
    [AlarmCode(
        "30% of the bugs, or of one group, do not follow their commands. No bug is blamed, and the installation is faulted. The drives "
        + "are not tried during a stop or an exposure.",
        Until = "they move again")]
    public const string DeadDrivesCode = "deadDrives";

    [AlarmCode(
        "Five long moves in a row had under a fifth of their effect, or a bug held the plan's clock for 40. All bugs then shuffle, and "
        + "those that fail are disabled; so is one that holds the clock twice in a field.",
        Until = "the robot is enabled")]
    private const string StuckCode = "stuckBug";

    [AlarmCode(
        "A bug showed no spots, in more frames than chance explains. It is disabled, and its last place is kept clear.",
        Until = "the robot is enabled")]
    private const string FallenCode = "fallenBug";

    [AlarmCode("A bug showed two spots, in more frames than chance explains. It is disabled.", Until = "the robot is enabled")]
    private const string DarkCode = "darkFibre";

    [AlarmCode(
        "A bug showed a foreshortened triplet, in more frames than chance explains. It is disabled.",
        Until = "the robot is enabled")]
    private const string TiltedCode = "tiltedBug";

    [AlarmCode(
        "A bug's triplet has another shape than before. It is disabled; enabling it accepts the new shape.",
        Until = "the robot is enabled")]
    private const string MisshapenCode = "changedShape";

    [AlarmCode("After an exposure in the dark, some fibres that were on target no longer are.")]
    private const string MovedCode = "movedDuringExposure";

    [AlarmCode("The camera has sent no frame 8 times in a row. Nothing moves without one.", Until = "the installation starts up again")]
    private const string LostFramesCode = "lostFrames";

    [AlarmCode(
        "Too few fiducials are seen, 30% of the bugs are unseen together, or some bug is unseen in 80% of the frames. No bug is blamed.",
        Until = "the installation starts up again")]
    private const string NoLightCode = "backIllumination";

    [AlarmCode(
        "The vacuum is under `leastVacuumKpa`. The spider retracts at once, even when stopped or exposing, and deploys when it returns.",
        Until = "the installation starts up again")]
    private const string VacuumCode = "vacuumLoss";

    [AlarmCode("A bug's metrology fibres have shifted a little since their shape was stored. Its science fibre may have too.")]
    private const string ShapeDriftCode = "shapeDrift";

    [AlarmCode("An exposure has begun, and after 5 s the instrument has not confirmed that its lights are off.")]
    private const string LightsOnCode = "lightsOn";

    [AlarmCode("A bug in service did not reach its target. The task still succeeds, and the fibre table marks it.")]
    private const string CannotArriveCode = "cannotArrive";

    [AlarmCode(
        "Most bugs show another triplet than the settings or the layout give. It names the sides that were seen.",
        Until = "the installation starts up again")]
    private const string ShapeCalibrationCode = "shapeCalibration";

    [AlarmCode(
        "The spider was told to deploy the bugs, and has not. It is not tried during a stop or an exposure.",
        Until = "they are on the plate")]
    private const string SpiderCode = "spider";

    /// <summary>A message names no more bugs than this.</summary>
    private const int MostNamed = 6;

    private const string Response = "It is out of service and the others route around it.";

    /// <summary>The alarms that take a bug out of service, and last while it is out.</summary>
    public static IReadOnlyList<string> OutOfServiceCodes { get; } = [StuckCode, FallenCode, DarkCode, TiltedCode, MisshapenCode];

    public static IReadOnlyList<RemedyHandler> Remedies { get; } =
    [
        RemedyHandler.Enable(OutOfServiceCodes),
        RemedyHandler.Submit(
            new("tweak", "Re-centre the fibres", [MovedCode]) { Caution = "The bugs move, once no exposure is under way." },
            _ => FibreTasks.Tweak.Body(new TweakFibresRequest())),
        FibreRemedies.CalibrateCamera,
        RemedyHandler.MendSimulator(
            [.. OutOfServiceCodes, DeadDrivesCode, LostFramesCode, NoLightCode, VacuumCode, SubsystemHealth.DroppedLinkCode]),
    ];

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

    public static Alarm Misshapen(Bug bug) => Of(bug, MisshapenCode,
        $"Bug {bug.Id}'s metrology fibres are not in the shape that they should be, so its science fibre cannot be found. {Response}",
        "Check its ferrule, and its row of the as-built table. Enabling it again accepts the shape that it has then.");

    /// <summary>An event: a change too small to take the bug out of service.</summary>
    public static Alarm ShapeDrifted(Bug bug, double changeUm) => Of(bug, ShapeDriftCode,
        $"Bug {bug.Id}'s metrology fibres have shifted by {changeUm:0.0} µm since their shape was last stored.",
        "Its science fibre may have shifted too. Measure the bug in the laboratory when it is next off the instrument.");

    /// <summary>An event.</summary>
    public static Alarm MovedInExposure(IReadOnlyList<Bug> bugs) => new(Severity.Warning, MovedCode,
        $"After the exposure, {bugs.Count} of the fibres that were on target no longer are: {NamesOf(bugs)}.",
        "Their spectra from that exposure may be of the wrong place. Tweak the field before exposing it again.");

    /// <summary>An event.</summary>
    public static Alarm LightsStayedOn { get; } = new(Severity.Critical, LightsOnCode,
        "An exposure has begun, and the instrument has not confirmed that the back-illumination is off.",
        "The spectra may be spoilt by its light. Check the link to the instrument.");

    /// <summary>An event.</summary>
    public static Alarm CannotArrive(Bug bug, string reason, string taskId)
    {
        var alarm = Of(bug, CannotArriveCode,
            $"Bug {bug.Id} did not reach target {bug.TargetId}: {reason} The rest of the field was configured.",
            "Nothing is at risk. Its fibre is marked in the fibre table; configure the field again if the target matters.");
        return alarm with { TaskId = taskId };
    }

    public static Alarm LostFrames { get; } = new(Severity.Critical, LostFramesCode,
        "The metrology camera sends no frames. The bugs are halted; work goes on by itself when frames return.",
        "Check the camera's power and cable.");

    public static Alarm NoLight { get; } = new(Severity.Critical, NoLightCode,
        "The camera sees too few fiducials or bugs to measure the plate. "
            + "The bugs are halted; work goes on by itself when they are seen again.",
        "Check the back-illumination's supply, that nothing covers the camera, and fiducialsMm in the settings. "
            + "If the bugs have fallen, check the vacuum.");

    public static Alarm WrongTriplet(TripletShape seen) => new(Severity.Critical, ShapeCalibrationCode,
        "Most bugs show three fibres in another shape than the settings or the layout give. "
            + $"One has sides of {seen.SideMm(0):0.00}, {seen.SideMm(1):0.00} and {seen.SideMm(2):0.00} mm.",
        "Set tripletMm, or give the layout the columns m1_x_mm to m3_y_mm. If the sides are right, the shape is mirrored.");

    public static Alarm DeadDrives(string howMany) => new(Severity.Critical, DeadDrivesCode,
        $"{howMany} bugs do not follow their commands, so the fault is the instrument's and no bug is blamed. "
            + "Work goes on by itself when they move again.",
        "Check the drive electronics and their high-voltage supply, and the drives in the settings.");

    public static Alarm SpiderStuck { get; } = new(Severity.Critical, SpiderCode,
        "The spider was told to deploy the bugs, but they are not on the plate. It is tried again until they are.",
        "Check the spider's drive and its limit switches.");

    public static Alarm VacuumLoss(double vacuumKpa) => new(Severity.Critical, VacuumCode,
        $"The vacuum fell to {vacuumKpa:0} kPa, so the spider holds the bugs off the plate. They are deployed again when it returns.",
        "Check the pump and its lines. An exposure that was under way is spoilt.");

    public static Alarm DroppedLink(string cause) => new(Severity.Critical, SubsystemHealth.DroppedLinkCode,
        $"The link to the instrument is down: {cause} No move lasts longer than a tick, so the bugs are still; "
            + "work goes on by itself when it returns.",
        "Check the adapter and its network. The vacuum is not watched from here meanwhile.");

    private static string NamesOf(IReadOnlyList<Bug> bugs)
    {
        var more = bugs.Count > MostNamed ? $" and {bugs.Count - MostNamed} more" : "";
        return string.Join(", ", bugs.Take(MostNamed).Select(bug => $"bug {bug.Id}")) + more;
    }

    private static Alarm Of(Bug bug, string code, string message, string advice) =>
        new(Severity.Warning, code, message, advice) { RobotId = bug.Id };
}
