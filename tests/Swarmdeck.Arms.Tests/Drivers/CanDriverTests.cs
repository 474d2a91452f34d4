using System.Net;
using Swarmdeck.Arms.Drivers;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Simulation;
using Swarmdeck.Arms.Tests.Control;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.Arms.Tests.Drivers;

public class CanDriverTests
{
    /// <summary>The middle robot reaches straight out into robot 20, beside it.</summary>
    private static readonly Track Clash = new(ArmRig.Middle, [[0, 10, 170], [15, 90, 0]]);

    private static readonly Track Long = new("1", [[0, 10, 170], [10_000, 350, 170]]);

    [Fact]
    public async Task ARealCollisionHaltsEveryRobotAndItsFlagsStayUntilTheyAreCleared()
    {
        await using var emulator = Emulator();
        using var driver = await ConnectAsync(emulator);
        Assert.Empty(await driver.UploadAsync([Clash, Long]));
        Assert.Empty(await driver.StartAsync());
        await Eventually.Async(() => driver.ReadAsync(), robots => robots.All(robot => !robot.Moving));

        await driver.SendAsync(new Halt(), default);
        var halted = await driver.ReadAsync();
        Assert.Equal([18, 19], halted.Index().Where(robot => robot.Item.CollisionOrder < 2).Select(robot => robot.Index));
        Assert.InRange(halted[0].AnglesDeg.X, 10.1, 340);
        Assert.Equal(1, (await driver.SendAsync(new ReadTruth(), default)).Collisions);
        Assert.Contains("code 8", Assert.Single(await driver.UploadAsync([Clash])).Reason);

        await driver.SendAsync(new ClearFlags(), default);
        Assert.DoesNotContain(await driver.ReadAsync(), robot => robot.Collided);
    }

    [Fact]
    public async Task TrajectoriesArriveWholeThroughLostAndLateFrames()
    {
        await using var emulator = Emulator(dropShare: 0.01, delayS: 0.01);
        using var driver = await ConnectAsync(emulator, replyTimeoutS: 0.5);
        List<Track> tracks =
            [.. Enumerable.Range(1, ArmRig.Robots).Select(id => new Track($"{id}", [[0, 10, 170], [3, 40, 175], [9, 50 + id, 160]]))];
        Assert.Empty(await driver.UploadAsync(tracks));
        Assert.Empty(await driver.StartAsync());
        var robots = await Eventually.Async(() => driver.ReadAsync(), read => read.All(robot => robot is { Moving: false }));
        Assert.All(robots.Index(), robot => Assert.InRange(robot.Item.AnglesDeg.DistanceTo(new Vec2(51 + robot.Index, 160)), 0, 1e-5));
    }

    [Fact]
    public async Task ARefusalIsNamedAndASilentRobotIsFoundAgainWhenItReturns()
    {
        await using var emulator = Emulator();
        using var driver = await ConnectAsync(emulator, replyTimeoutS: 0.5);
        Assert.Contains("code 2", Assert.Single(await driver.UploadAsync([Long, new("2", [[0, 10, 170], [1, 100, 170]])])).Reason);
        await driver.SendAsync(new Inject(new Fault { Type = "silentRobot", RobotId = "3" }), default);
        await Eventually.Async(() => driver.ReadAsync(), robots => robots[2] is null && robots[3] is not null);
        await driver.SendAsync(new Inject(null), default);
        await Eventually.Async(() => driver.ReadAsync(), robots => robots[2] is not null);
    }

    [Fact]
    public async Task AGatewayListensOnLoopbackServesOneClientAndItsLossIsAnError()
    {
        var emulator = Emulator();
        using var driver = await ConnectAsync(emulator);
        Assert.All(emulator.Gateways, gateway => Assert.Equal(IPAddress.Loopback, IPEndPoint.Parse(gateway).Address));
        await Assert.ThrowsAsync<DriverException>(() => ConnectAsync(emulator));
        await emulator.DisposeAsync();
        Assert.Contains("is lost", (await Assert.ThrowsAsync<DriverException>(() => driver.ReadAsync())).Message);
    }

    [Fact]
    public async Task WhenItsLeaseHasLapsedNotEvenTheStartOfAnUploadedMoveIsSent()
    {
        var lease = new Lease(1, TimeProvider.System);
        await using var emulator = Emulator();
        using var driver = await ConnectAsync(emulator, replyTimeoutS: 0.5, lease);
        var before = (await Eventually.Async(() => driver.ReadAsync(), robots => robots[0] is not null))[0].AnglesDeg;
        Assert.Empty(await driver.UploadAsync([Long]));

        lease.End();
        await Record.ExceptionAsync(() => driver.StartAsync());

        Assert.Contains("lease", (await Assert.ThrowsAsync<DriverException>(() => driver.ReadAsync())).Message);
        using var successor = await ConnectAsync(emulator);
        Assert.Equal(before, (await successor.ReadAsync())[0].AnglesDeg);
    }

    [Theory]
    [InlineData(null, "needs its gateways")]
    [InlineData("http://127.0.0.1/x", "host or host:port")]
    [InlineData("127.0.0.1:70000", "host or host:port")]
    public void BadGatewaysAreRefusedBeforeAnythingIsOpened(string? gateway, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() =>
        new ArmRig(ArmRig.Spec with
        {
            Driver = new DriverSpec { Type = "can" },
            Settings = gateway is null ? null : WireJson.ToElement(new { can = new { gateways = new[] { gateway } } }),
        })).Message);

    [Theory]
    [InlineData("""{"can": {"gateways": ["127.0.0.1"]}, "geometry": {"speedDegPerS": [180, 180]}}""", "turns alpha at 29.296°/s")]
    [InlineData("""{"can": {"gateways": ["127.0.0.1"], "motorRpm": [2048, 1000]}}""", "turns beta at 5.859°/s")]
    public async Task MotorsThatCouldNotFollowAPlanAreRefusedAtSetUpButAStoredArrayIsSlowed(string settings, string cause)
    {
        var spec = ArmRig.Spec with { Driver = new DriverSpec { Type = "can" }, Settings = StrictJson.Parse(settings, "settings") };
        await using var stored = new ArmRig(spec);
        var error = stored.Rehearsal.Controller.Excused;
        Assert.Equal(("settings", true), (error.Key, error.Message.Contains(cause)));

        var instrument = new ArmInstrument(spec);
        Assert.Contains(cause, Assert.Single(stored.Rehearsal.Controller.Warnings));
        Assert.Null(CanMotors.Objection(instrument.Settings.Can, instrument.Home.Geometry.SpeedDegPerS));
    }

    [Fact]
    public void ALoopModeForAnUnknownRobotIsRefused()
    {
        const string Settings = """{"can": {"gateways": ["127.0.0.1"], "loopModes": [{"robotId": "99", "beta": "open"}]}}""";
        var spec = ArmRig.Spec with { Driver = new DriverSpec { Type = "can" }, Settings = StrictJson.Parse(Settings, "settings") };
        Assert.Contains("names robot '99'", Assert.Throws<InputException>(() => new ArmRig(spec)).Message);
    }

    [Fact]
    public void ARobotIsSetUpWithItsOwnLoopModes()
    {
        var own = new RobotLoopMode { RobotId = "2", Beta = ArmLoopMode.OpenWithoutDetection };
        var settings =
            new ArmCanSettings { Gateways = [], MotorRpm = new Vec2(3000, 2500), LoopMode = ArmLoopMode.Open, LoopModes = [own] };

        var frames = new CanMotors(settings, new ArmInstrument(ArmRig.Spec).Home).SetUpOf("2", 2);

        Assert.Equal([40, 129, 131, 120, 125], frames.Select(frame => (int)frame.Command));
        Assert.Equal((3000, 2500), (frames[0].First, frames[0].Second));
    }

    private static CanEmulator Emulator(double dropShare = 0, double delayS = 0) => new(
        new() { Layout = ArmRig.Spec.Layout, Gateways = 2, Port = 0, TimeScale = 50, DropShare = dropShare, DelayS = delayS },
        TimeProvider.System);

    private static async Task<CanDriver> ConnectAsync(CanEmulator emulator, double replyTimeoutS = 10, Lease? lease = null)
    {
        var settings = new ArmCanSettings { Gateways = emulator.Gateways, ReplyTimeoutS = replyTimeoutS, SettleS = 0, LeadS = 5 };
        lease ??= new(0, TimeProvider.System);
        var emulated = false;
        var layout = new ArmInstrument(ArmRig.Spec).Home;
        var driver = new CanDriver(settings, layout, lease, TimeProvider.System) { Connected = found => emulated = found };
        await driver.ConnectAsync(default);
        Assert.True(emulated);
        return driver;
    }
}
