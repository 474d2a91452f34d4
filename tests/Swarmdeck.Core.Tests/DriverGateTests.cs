using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Time;

namespace Swarmdeck.Core.Tests;

public sealed class DriverGateTests : IDisposable
{
    private readonly Cart cart = new();
    private readonly ControlRoom room;
    private readonly DriverGate gate;

    public DriverGateTests()
    {
        var clock = new RobotClock(TimeProvider.System, RobotClock.Unpaced);
        room = new ControlRoom(new() { Id = "a", Kind = "any" }, new Switches(), new MemoryStore(), clock, null);
        gate = new DriverGate(room, cart, cause => new Alarm(Severity.Critical, "cartLost", cause, "Look."));
    }

    public void Dispose()
    {
        room.Dispose();
        cart.Dispose();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task WhileStoppedOrExposingOnlyARescueMovesRobots(bool stopped)
    {
        await gate.SendAsync(new Roll(2), default);
        await (stopped ? room.Interlock.StopAsync() : room.Interlock.BeginExposureAsync());

        await Assert.ThrowsAsync<OperationCanceledException>(() => gate.SendAsync(new Roll(1), default).AsTask());
        Assert.False(gate.Post(new Roll(1)));
        Assert.Equal(2, (await gate.SendAsync(new Locate(), default)).AtM);
        await gate.SendAsync(new Winch(), default);

        Assert.Equal(0, cart.AtM);
        Assert.Equal(
            [("roll", "2 m"), ("winch", null)], room.Commands.TakeBefore(DateTime.MaxValue).Select(sent => (sent.Name, sent.Detail)));
    }

    [Fact]
    public async Task UnderALapsedLeaseNothingReachesTheDriverAndTheLinkAlarmSaysWhy()
    {
        room.Lease.End();

        var fault = await Assert.ThrowsAsync<InstallationFaultException>(() => gate.SendAsync(new Roll(1), default).AsTask());
        Assert.False(gate.Post(new Roll(1)));

        Assert.Equal(("cartLost", true, 0.0), (fault.Alarm.Code, fault.LinkLost, cart.AtM));
        Assert.Contains("lease", fault.Message);
    }

    [Fact]
    public async Task TheSameDeclarationServesTheAdaptersEnd()
    {
        var adapter = new DriverAdapter(cart);
        Task<object> SendAsync(string name, string args) => adapter.HandleAsync(name, JsonElement.Parse(args), default);

        Assert.Null(await SendAsync("roll", """{"distanceM": 3, "addedLater": true}"""));
        Assert.Equal(new Place(3), await SendAsync("locate", "{}"));
        Assert.Contains("distanceM", (await Assert.ThrowsAsync<InputException>(() => SendAsync("roll", """{"distanceM": 11}"""))).Message);
        Assert.Contains("no command 'fly'", (await Assert.ThrowsAsync<DriverException>(() => SendAsync("fly", "{}"))).Message);
    }

    [Command("roll", CommandEffect.Moves)]
    private sealed record Roll([property: Range(0.0, 10)] double DistanceM) : DriverCommand<NoReply>
    {
        public override string Summary() => $"{DistanceM} m";
    }

    [Command("winch", CommandEffect.Rescues)]
    private sealed record Winch : DriverCommand<NoReply>;

    [Command("locate", CommandEffect.Reads)]
    private sealed record Locate : DriverCommand<Place>;

    private sealed record Place(double AtM);

    private sealed class Cart : Driver
    {
        public Cart()
        {
            Obey<Roll>(roll => AtM += roll.DistanceM);
            Obey<Winch>(_ => AtM = 0);
            Answer<Locate, Place>(_ => new Place(AtM));
        }

        public double AtM { get; private set; }
    }
}
