using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Control;

/// <summary>
/// Drives the rover a tick at a time. It waits wherever it is while it may not move, and never advances on a tether that is not verified.
/// </summary>
internal sealed class Rover
{
    public const string Id = RoverMove.RoverId;

    /// <summary>The length of one move, and so the longest that the rover drives on after a stop or a lost link.</summary>
    private const double TickS = 0.5;

    /// <summary>A rover that has gone nowhere in this many ticks has stalled. An assumption.</summary>
    private const int MostIdleTicks = 20;

    /// <summary>A reading beyond this is no measurement, and would overflow the fit.</summary>
    private const double LargestValue = 1e15;

    /// <summary>Ten times the longest tether that the settings allow.</summary>
    private const double ImpossibleLengthM = 1e6;

    private readonly ControlRoom room;
    private readonly Worksite site;
    private readonly DriverGate gate;
    private readonly RoverView view;
    private RoverStatus? status;
    private int idleTicks;

    public Rover(ControlRoom room, Worksite site, DriverGate gate, RoverView view)
    {
        this.room = room;
        this.site = site;
        this.gate = gate;
        this.view = view;
        Waiter = new LoopWaiter(room, cancellation => LookAsync(RoverState.Waiting, cancellation));
    }

    /// <summary>Raised for each sample, and for each tick in which it gets further along a route or back along its tether.</summary>
    public event Action? Advanced;

    public LoopWaiter Waiter { get; }

    /// <summary>From the entry to the rover.</summary>
    public IReadOnlyList<Vec2> TetherM => Status.PastM > 0 ? [.. Status.WaypointsM, Status.AtM] : Status.WaypointsM;

    public bool IsHome => Status is { WaypointsM.Count: 1, PastM: 0 };

    public bool MayMove => !room.Interlock.Locked && !IsDisabled;

    private bool IsDisabled => room.Interlock.Switches.Disabled.ContainsKey(Id);

    private RoverStatus Status => status ?? throw new InvalidOperationException("The rover has not been measured.");

    private double StepM => site.Settings.SpeedMPerS * TickS;

    public async Task ConnectAsync(CancellationToken cancellation)
    {
        await gate.ConnectAsync(cancellation);
        await LookAsync(RoverState.Waiting, cancellation);
        await gate.SendAsync(new Halt(), cancellation);
        view.Scene = view.Scene with { TetherM = TetherM };
    }

    /// <summary>Throws if the rover may do nothing but retract.</summary>
    public void RequireHealth()
    {
        if (Status.Snagged)
            throw new InstallationFaultException(Alarms.Snag);
        if (Status.SensorFailed)
            throw new InstallationFaultException(Alarms.Sensor);
    }

    public Task WaitUntilMayMoveAsync(CancellationToken cancellation) =>
        Waiter.UntilAsync(() => MayMove, double.PositiveInfinity, cancellation);

    /// <summary>Makes the tether lie as given, by reversing to where it parts from the present one and driving on.</summary>
    /// <param name="giveUp">Asked at each tick.</param>
    /// <returns>The way that was found to be blocked, if one was.</returns>
    public async Task<Segment?> DriveAsync(
        IReadOnlyList<Vec2> tetherM, IReadOnlyList<Segment> blocked, Func<bool> giveUp, CancellationToken cancellation)
    {
        if (site.Verifier.FaultOf(tetherM, blocked) is { } fault)
            throw new TaskFailedException($"The verifier refused the route. {fault}");

        view.Scene = view.Scene with { TetherM = TetherM, RouteM = tetherM };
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
                throw Untrusted("The rover reports a waypoint that it was not sent to.");

            var way = new Segment(Status.WaypointsM[^1], tetherM[Status.WaypointsM.Count]);
            var leftM = way.From.DistanceTo(way.To) - Status.PastM;
            await MoveAsync(new Advance(way.To, StepM), RoverState.Advancing, leftM, cancellation);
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
        if (view.Scene.RouteM.Count > 0)
            view.Scene = view.Scene with { TetherM = TetherM, RouteM = [] };
        return ReverseAsync(cancellation);
    }

    public async Task<SurveyReading> SampleAsync(CancellationToken cancellation)
    {
        for (var leftS = site.Settings.SampleS; leftS > 0; leftS -= TickS)
        {
            await room.Clock.TickAsync(Math.Min(leftS, TickS), cancellation);
            await LookAsync(RoverState.Sampling, cancellation);
            RequireHealth();
        }

        var sensor = await gate.SendAsync(new ReadSensor(), cancellation);
        if (sensor.Value is not (>= -LargestValue and <= LargestValue))
            throw new InstallationFaultException(Alarms.Sensor);
        room.Readings.Note(SurveyGauges.Samples);
        room.Readings.Note(SurveyGauges.Reading, sensor.Value.Value);
        Advanced?.Invoke();
        return new SurveyReading(Status.WaypointsM[^1], sensor.Value.Value);
    }

    /// <inheritdoc cref="AskTruth"/>
    public async Task<RoverTruth> TruthAsync(CancellationToken cancellation) => await gate.SendAsync(new AskTruth(), cancellation);

    /// <summary>A link that is down is no further news: a move ends by itself within a tick, whether or not this gets through.</summary>
    public async Task HaltAsync()
    {
        using var patience = new CancellationTokenSource(gate.Patience, room.Clock.Wall);
        try
        {
            await gate.SendAsync(new Halt(), patience.Token);
            await LookAsync(RoverState.Waiting, patience.Token);
        }
        catch (Exception error) when (error is InstallationFaultException or OperationCanceledException)
        {
            room.Subsystems = [new("Link", false, error.Message), Subsystem.NotKnown("Tether"), Subsystem.NotKnown("Sensor")];
            view.Publish(RoverState.Unmeasured, null);
        }
    }

    /// <summary>An adapter that reports what cannot be is as good as none.</summary>
    private static InstallationFaultException Untrusted(string cause) => new(Alarms.Link(cause)) { LinkLost = true };

    private async Task LookAsync(RoverState doing, CancellationToken cancellation)
    {
        var seen = await gate.SendAsync(new Measure(room.Clock.NowS), cancellation);
        var beginsAtEntry = Polyline.Shared(seen.WaypointsM ?? [], [site.Place.EntryM]) > 0;
        if (!beginsAtEntry || seen.PastM is not (>= 0 and < ImpossibleLengthM))
            throw Untrusted($"The rover's waypointsM must begin at the entry, {site.Place.EntryM}, and its pastM must be a length.");

        status = seen;
        room.Subsystems =
        [
            new("Link", true, "Connected"),
            new("Tether", !seen.Snagged, seen.Snagged ? "Snagged" : "Free"),
            new("Sensor", !seen.SensorFailed, seen.SensorFailed ? "No reading" : "Working"),
        ];
        var state = doing == RoverState.Waiting && IsHome ? RoverState.Parked : doing;
        view.Publish(IsDisabled ? RoverState.Disabled : state, seen);
    }

    private Task ReverseAsync(CancellationToken cancellation)
    {
        var leftM = Status is { PastM: 0, WaypointsM: [.., var before, var last] } ? before.DistanceTo(last) : Status.PastM;
        return MoveAsync(new Reverse(StepM), RoverState.Reversing, leftM, cancellation);
    }

    /// <param name="leftM">To the waypoint at which the rover will stop by itself.</param>
    private async Task MoveAsync(RoverMove move, RoverState doing, double leftM, CancellationToken cancellation)
    {
        await SendWhenAllowedAsync(move, cancellation);
        var before = Status;
        await room.Clock.TickAsync(Math.Clamp(leftM / site.Settings.SpeedMPerS, 0, TickS), cancellation);
        await LookAsync(doing, cancellation);

        var stood = Status.WaypointsM.Count == before.WaypointsM.Count && Status.PastM == before.PastM;
        idleTicks = stood ? idleTicks + 1 : 0;
        if (!stood)
            Advanced?.Invoke();
        else if (idleTicks % MostIdleTicks == 0)
            throw new InstallationFaultException(Alarms.Stall);
    }

    private async Task SendWhenAllowedAsync(RoverMove move, CancellationToken cancellation)
    {
        while (true)
        {
            if (!MayMove)
                await WaitUntilMayMoveAsync(cancellation);
            cancellation.ThrowIfCancellationRequested();
            try
            {
                await gate.SendAsync(move, cancellation);
                return;
            }
            catch (OperationCanceledException) when (!MayMove && !cancellation.IsCancellationRequested)
            {
                // The lock came between the look at it and the gate, so the move waits like any other.
            }
        }
    }
}
