using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Remote;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Control;

/// <summary>
/// Drives the rover a tick at a time. Nothing moves past the interlock, and nothing advances on a tether that is not verified.
/// </summary>
internal sealed class Rover
{
    private const double TickS = 0.5;

    /// <summary>A rover that has gone nowhere in this many ticks has stalled.</summary>
    private const int MostIdleTicks = 20;

    private static readonly TimeSpan LongestHalt = TimeSpan.FromSeconds(2);

    private readonly ControlRoom room;
    private readonly Worksite site;
    private readonly IRoverDriver driver;
    private readonly Display display;
    private RoverStatus? status;
    private int idleTicks;

    public Rover(ControlRoom room, Worksite site, IRoverDriver driver, Display display)
    {
        this.room = room;
        this.site = site;
        this.driver = driver;
        this.display = display;
        Waiter = new LoopWaiter(room, cancellation => LookAsync(RoverState.Waiting, cancellation));
    }

    public LoopWaiter Waiter { get; }

    /// <summary>From the entry to the rover.</summary>
    public IReadOnlyList<Vec2> TetherM => Status.PastM > 0 ? [.. Status.WaypointsM, Status.AtM] : Status.WaypointsM;

    public bool IsHome => Status is { WaypointsM.Count: 1, PastM: 0 };

    public bool MayMove => !room.Interlock.Locked && !IsDisabled;

    private bool IsDisabled => room.Interlock.Switches.Disabled.ContainsKey(Display.RoverId);

    private RoverStatus Status => status ?? throw new InvalidOperationException("The rover has not been measured.");

    public async Task ConnectAsync(CancellationToken cancellation)
    {
        driver.Connect();
        await LookAsync(RoverState.Waiting, cancellation);
        await SendHaltAsync(cancellation);
        display.Scene = display.Scene with { TetherM = TetherM };
    }

    /// <summary>Throws if the rover may do nothing but retract.</summary>
    public void RequireHealth()
    {
        if (Status is { Snagged: true } or { SensorFailed: true })
            throw new InstallationFaultException(Status.Snagged ? Alarms.Snag : Alarms.Sensor);
    }

    /// <summary>Makes the tether lie as given, by reversing to where it parts from the present one and driving on.</summary>
    /// <param name="giveUp">Asked at each tick.</param>
    /// <returns>The way that was found to be blocked, if one was.</returns>
    public async Task<Segment?> DriveAsync(
        IReadOnlyList<Vec2> tetherM, IReadOnlyList<Segment> blocked, Func<bool> giveUp, CancellationToken cancellation)
    {
        if (site.Verifier.FaultOf(tetherM, blocked) is { } fault)
            throw new TaskFailedException($"The verifier refused the route. {fault}");

        display.Scene = display.Scene with { TetherM = TetherM, RouteM = tetherM };
        var kept = Polyline.Shared(Status.WaypointsM, tetherM);
        while ((Status.WaypointsM.Count > kept || Status.PastM > 0) && !giveUp())
        {
            await ReverseAsync(cancellation);
            RequireHealth();
        }

        while (Status.WaypointsM.Count < tetherM.Count && !giveUp())
        {
            RequireHealth();
            if (Polyline.Shared(Status.WaypointsM, tetherM) != Status.WaypointsM.Count)
                throw new DriverException("The rover reports a waypoint that it was not sent to.");

            var way = new Segment(Status.WaypointsM[^1], tetherM[Status.WaypointsM.Count]);
            var leftM = way.From.DistanceTo(way.To) - Status.PastM;
            await MoveAsync(RoverState.Advancing, leftM, distanceM => SendAdvanceAsync(way.To, distanceM, cancellation), cancellation);
            if (Status.Obstructed)
                return way;
        }

        return null;
    }

    /// <summary>Needs no plan and no sensor: the way back is the tether itself.</summary>
    public async Task RetractAsync(CancellationToken cancellation)
    {
        while (!IsHome)
            await RetractOneTickAsync(cancellation);
    }

    public Task RetractOneTickAsync(CancellationToken cancellation)
    {
        if (display.Scene.RouteM.Count > 0)
            display.Scene = display.Scene with { TetherM = TetherM, RouteM = [] };
        return ReverseAsync(cancellation);
    }

    public async Task<SurveyReading> SampleAsync(CancellationToken cancellation)
    {
        const double LargestValue = 1e15;
        for (var leftS = site.Settings.SampleS; leftS > 0; leftS -= TickS)
        {
            await room.Clock.TickAsync(Math.Min(leftS, TickS), cancellation);
            await LookAsync(RoverState.Sampling, cancellation);
            RequireHealth();
        }

        return await driver.ReadAsync(cancellation) is { } value and >= -LargestValue and <= LargestValue
            ? new SurveyReading(Status.WaypointsM[^1], value)
            : throw new InstallationFaultException(Alarms.Sensor);
    }

    public async Task LookAsync(RoverState doing, CancellationToken cancellation)
    {
        var seen = await driver.MeasureAsync(room.Clock.NowS, cancellation);
        if (Polyline.Shared(seen.WaypointsM ?? [], [site.Place.EntryM]) == 0 || seen.PastM is not (>= 0 and < 1e6))
        {
            throw new DriverException(
                $"The rover's waypointsM must begin at the entry, {site.Place.EntryM}, and its pastM must be a length.");
        }

        status = seen;
        room.Subsystems =
        [
            new("Link", true, "Connected"),
            new("Tether", !seen.Snagged, seen.Snagged ? "Snagged" : "Free"),
            new("Sensor", !seen.SensorFailed, seen.SensorFailed ? "No reading" : "Working"),
        ];
        var state = doing == RoverState.Waiting && IsHome ? RoverState.Parked : doing;
        display.Publish(IsDisabled ? RoverState.Disabled : state, seen);
    }

    /// <summary>Never throws: a move ends by itself within a tick, whether or not the word gets through.</summary>
    public async Task HaltAsync()
    {
        using var patience = new CancellationTokenSource(LongestHalt, room.Clock.Wall);
        try
        {
            await SendHaltAsync(patience.Token);
            await LookAsync(RoverState.Waiting, patience.Token);
        }
        catch (Exception error) when (error is DriverException or OperationCanceledException)
        {
            room.Subsystems = [new("Link", false, error.Message)];
            display.Publish(RoverState.Unmeasured, null);
        }
    }

    private Task ReverseAsync(CancellationToken cancellation)
    {
        var leftM = Status is { PastM: 0, WaypointsM: [.., var before, var last] } ? before.DistanceTo(last) : Status.PastM;
        return MoveAsync(RoverState.Reversing, leftM, distanceM => SendReverseAsync(distanceM, cancellation), cancellation);
    }

    private Task SendAdvanceAsync(Vec2 toM, double distanceM, CancellationToken cancellation)
    {
        room.Commands.Add("advance", $"up to {distanceM:0.###} m towards ({toM.X:0.###}, {toM.Y:0.###})", Display.RoverId);
        return driver.AdvanceAsync(toM, distanceM, cancellation);
    }

    private Task SendReverseAsync(double distanceM, CancellationToken cancellation)
    {
        room.Commands.Add("reverse", $"up to {distanceM:0.###} m", Display.RoverId);
        return driver.ReverseAsync(distanceM, cancellation);
    }

    private Task SendHaltAsync(CancellationToken cancellation)
    {
        room.Commands.Add("halt", null, Display.RoverId);
        return driver.HaltAsync(cancellation);
    }

    /// <param name="leftM">To the waypoint at which the rover will stop by itself.</param>
    private async Task MoveAsync(RoverState doing, double leftM, Func<double, Task> send, CancellationToken cancellation)
    {
        if (!MayMove)
            await Waiter.UntilAsync(() => MayMove, double.PositiveInfinity, cancellation);
        cancellation.ThrowIfCancellationRequested();

        var before = (Status.WaypointsM.Count, Status.PastM);
        var speed = site.Settings.SpeedMPerS;
        await send(speed * TickS);
        await room.Clock.TickAsync(Math.Clamp(leftM / speed, 0, TickS), cancellation);
        await LookAsync(doing, cancellation);
        idleTicks = before == (Status.WaypointsM.Count, Status.PastM) ? idleTicks + 1 : 0;
        if (idleTicks > 0 && idleTicks % MostIdleTicks == 0)
            throw new InstallationFaultException(Alarms.Stall);
    }
}
