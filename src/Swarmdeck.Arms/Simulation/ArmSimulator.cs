using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.Arms.Simulation;

/// <summary>Simulated robots and a simulated camera, as an ordinary driver.</summary>
internal sealed class ArmSimulator : Driver
{
    public const int CalibrationViews = 8;

    private readonly ArmInstrument instrument;
    private readonly SimulatedMetrology metrology;

    // Made at first use, as a controller that is only tried out must touch no file.
    private readonly Lazy<ArmWorld> world;

    private double lastTimeS;

    public ArmSimulator(ArmInstrument instrument, DriverSpec driver, string? dataFolder)
    {
        this.instrument = instrument;
        metrology = new SimulatedMetrology(instrument.Camera, driver, CameraRoughness.Of(driver));
        world = new(() => MakeWorld(driver, dataFolder));

        Answer<ReadRobots, RobotStatuses>(Read);
        Answer<UploadTracks, Refusals>(Upload);
        Answer<StartTracks, Refusals>(_ => Start());
        Obey<Halt>(_ => HaltIfLinked());
        Obey<ClearFlags>(_ => Clear());
        Answer<ReadSpots, CameraFrame>(_ => TakeFrame(World.LightsMm()));
        Answer<ReadScienceSpots, CameraFrame>(command => TakeFrame(World.ScienceLightsMm(command.FibreType)));
        Answer<ReadGridViews, GridViews>(_ => new GridViews { Views = metrology.Camera.GridViews(CalibrationViews) });
        Obey<Inject>(command => Suffer(command.Fault));
        Answer<ReadTruth, Truth>(_ => World.Truth());
        if (metrology.NeedsDarkFrame)
            Answer<ReadDarkFrame, CameraFrame>(_ => metrology.Expose([]));
    }

    private ArmWorld World => world.Value;

    private IEnumerable<int> Robots => Enumerable.Range(0, instrument.Arms.Count);

    private bool LinkIsDown => World.Faults.Has(SimulatedFaults.DroppedLink);

    protected override void Dispose(bool disposing)
    {
        if (disposing && world.IsValueCreated)
            World.Dispose();
        base.Dispose(disposing);
    }

    private ArmWorld MakeWorld(DriverSpec driver, string? dataFolder)
    {
        var made = new ArmWorld(instrument, driver, dataFolder);

        // A hardware driver halts every robot as soon as one reports a collision.
        made.Collided += _ => ForEachRobot(made.Halt);
        return made;
    }

    private RobotStatuses Read(ReadRobots command)
    {
        var elapsedS = Math.Max(0, command.TimeS - lastTimeS);
        lastTimeS = command.TimeS;
        World.Advance(elapsedS);
        metrology.Camera.Flex(elapsedS);

        RequireLink();
        return new RobotStatuses([.. Robots.Select(World.StatusOf)]);
    }

    private Refusals Upload(UploadTracks command)
    {
        RequireLink();
        var refusals = new List<Refusal>();
        foreach (var track in command.Tracks)
        {
            // A time and two angles.
            var isWellFormed = track.Points.Count > 0 && track.Points.All(point => point.Length == 3);
            var loaded = isWellFormed && instrument.IndexOf.TryGetValue(track.Id, out var robot) && World.TryLoad(robot, track.Points);
            if (!loaded)
                refusals.Add(new Refusal(track.Id, "refused its trajectory"));
        }

        return new Refusals { Refused = refusals };
    }

    private Refusals Start()
    {
        RequireLink();
        ForEachRobot(World.Start);
        return new Refusals();
    }

    /// <summary>With the link down it reaches nobody, and the robots finish their tracks.</summary>
    private void HaltIfLinked()
    {
        if (!LinkIsDown)
            ForEachRobot(World.Halt);
    }

    private void Clear()
    {
        RequireLink();
        ForEachRobot(World.Clear);
    }

    private CameraFrame TakeFrame(Vec2[]? lightsMm)
    {
        RequireLink();
        return lightsMm is null ? new CameraFrame() : metrology.Expose(lightsMm);
    }

    private void Suffer(Fault? fault)
    {
        if (fault?.Type is SimulatedFaults.DroppedMessages or SimulatedFaults.DelayedReplies)
            throw new InputException($"Only the CAN emulator can suffer {fault.Type}.");
        World.Inject(fault);
    }

    private void RequireLink()
    {
        if (LinkIsDown)
            throw new DriverException("The simulated link is down.");
    }

    private void ForEachRobot(Action<int> act)
    {
        foreach (var robot in Robots)
            act(robot);
    }
}
