using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Control;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The running totals of one change of field, however often it is planned again, and the result that they come to.</summary>
public sealed class FieldChange
{
    private readonly ControlRoom room;
    private readonly IFibreSubsystems subsystems;
    private readonly double beganS;
    private readonly DateTime beganAt;

    // The wait for the planner, by the robots' clock and by the wall's.
    private double waitedS;
    private TimeSpan waited;

    private Truth? truthBefore;

    private FieldChange(ControlRoom room, IFibreSubsystems subsystems, PlacedField? field)
    {
        this.room = room;
        this.subsystems = subsystems;
        Field = field;
        beganS = room.Clock.NowS;
        beganAt = room.Clock.UtcNow;
    }

    /// <summary>Null on the way home.</summary>
    public PlacedField? Field { get; }

    public int Replans { get; private set; }

    /// <summary>Wall time so far, without the wait for the planner.</summary>
    public double WallS => (room.Clock.UtcNow - beganAt - waited).TotalSeconds;

    private string Destination => Field?.Field.Name ?? "home";

    public static async Task<FieldChange> BeginAsync(
        ControlRoom room, IFibreSubsystems subsystems, PlacedField? field, CancellationToken cancellation)
    {
        var change = new FieldChange(room, subsystems, field);
        change.truthBefore = await Truth.ReadAsync(room, subsystems.Gate, cancellation);
        return change;
    }

    /// <summary>Waits for a route, and keeps looking at the robots meanwhile. That time is no part of the change's duration.</summary>
    public async Task<TRoute> AwaitRouteAsync<TRoute>(Func<CancellationToken, Task<TRoute>> find, CancellationToken cancellation)
        where TRoute : IFibreRoute
    {
        var fromS = room.Clock.NowS;
        var from = room.Clock.UtcNow;
        var route = await subsystems.Waiter.DuringAsync(find, cancellation);
        var took = room.Clock.UtcNow - from;
        waitedS += room.Clock.NowS - fromS;
        waited += took;

        var plan = route.Plan;
        var makespanS = plan.MakespanS();
        room.Log.RouteFound(Destination, route.Source, plan.Method, took.TotalSeconds, route.Assigned, plan.Unrouted.Count, makespanS);
        return route;
    }

    /// <param name="cause">Why the plan in hand no longer holds.</param>
    public void CountReplan(string cause)
    {
        Replans++;
        room.Log.Replanning(Destination, Replans, cause);
    }

    /// <param name="route">The last one that was followed to the field.</param>
    /// <param name="fibres">Each robot's fibre as it stands now, in the layout's order.</param>
    public async Task<FieldResult> EndAsync(
        IFibreRoute route, IEnumerable<FibreReading> fibres, double meanPrecisionMoves, string taskId, CancellationToken cancellation)
    {
        var truth = await Truth.ReadAsync(room, subsystems.Gate, cancellation);
        var robotS = room.Clock.NowS - beganS - waitedS;
        var rows = fibres.Select((fibre, robot) => fibre.ToRow(truth?.PlaceOf(robot, fibre.AsideMm)));
        var result = new FieldResult(Math.Round(robotS, 2), [.. rows])
        {
            FieldId = Field?.Field.Id,
            Sky = Field?.Sky,
            Time = Field?.Time,
            Simulated = room.Simulated,
            Collisions = truth?.Collisions - truthBefore?.Collisions,
            Tangles = truth?.Tangles - truthBefore?.Tangles,
            Budget = subsystems.Camera.Budget.Present,
            PlanningS = Math.Round(waited.TotalSeconds, 2),
            Route = route.Source,
            Replans = Replans,
            MeanPrecisionMoves = Math.Round(meanPrecisionMoves, 3),
            Warnings = Field?.WarningsWith(route.Warnings) ?? route.Warnings,
        };
        room.Log.MoveEnded(Destination, result.OnTarget, result.Assigned, Replans);
        if (Field is not null)
        {
            room.Readings.Note(FibreGauges.Fields);
            room.Readings.Note(FibreGauges.Reconfiguration, robotS);
        }

        subsystems.Camera.Budget.Store();
        if (Field is not null && FieldYield.AlarmOf(result, Field.Field.Name, subsystems.Roster.TakeLosses()) is { } alarm)
            room.Raise(alarm with { TaskId = taskId });
        return result;
    }
}
