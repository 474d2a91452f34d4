using System.Numerics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The collector as its control loop knows it, and the two ways to move it: to find itself, and towards a point.</summary>
internal sealed class Collector(ControlRoom room, OrbitSettings settings, DriverGate gate)
{
    public const string Id = CollectorAction.CollectorId;

    /// <summary>An obstacle outside its field still counts if it could cross the rest of the way in this time.</summary>
    private const double WarningS = 30;

    /// <summary>The length of a probing move, in errors of range: enough to show a direction, and short enough to be wrong about.</summary>
    private const double ProbeSigmas = 8;

    /// <summary>Each direction is held for this many moves, so one round of the figure is the locator's twelve moves of proof.</summary>
    private const int MovesEachWay = 2;

    /// <summary>The margin beyond the safety distance, in standard deviations of all that a move may be out by.</summary>
    private const double MarginSigmas = 3;

    /// <summary>Fewer ranges than this fix no position.</summary>
    private const int FewestBeacons = 3;

    /// <summary>One grab may miss by chance. This many in a row, with the target in reach, speak of the grabber.</summary>
    private const int MostMisses = 3;

    private static readonly Vec3[] Probes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), new(-1, 0, 0), new(0, -1, 0), new(0, 0, -1)];

    private readonly OrbitExecutorSettings limits = settings.Executor;
    private int missedGrabs;

    /// <summary>The obstacles whose present pass has been reported.</summary>
    private readonly HashSet<string> tooNear = [];

    /// <summary>The move that was sent since the last look, if any.</summary>
    private Vec3? movedM;

    private int probes;

    /// <summary>Raised once for each pass inside the safety distance, when a person is called.</summary>
    public event Action? PassedClose;

    public Locator Locator { get; } = new(settings, room.Spec.Driver.Seed);

    public Reading Reading { get; private set; } = new(0, [], [], [], 0);

    public double SpeedMPerS { get; private set; }

    /// <summary>Whether an obstacle changed the last move.</summary>
    public bool Avoiding { get; private set; }

    /// <summary>Its position, once it also knows which way it faces and so can steer.</summary>
    public Vec3? SteersFromM => Locator.Orientation is null ? null : Locator.PositionM;


    public bool IsDisabled => room.Interlock.Switches.Disabled.ContainsKey(Id);

    public async Task LookAsync(CancellationToken cancellation)
    {
        Reading = await gate.SendAsync(new Sense(), cancellation);
        room.Readings.Note(OrbitGauges.Beacons, Reading.Ranges.Count);
        Locator.Update(movedM, Reading.Ranges);
        if (movedM is null)
            SpeedMPerS = 0;
        movedM = null;
        tooNear.RemoveWhere(id => !Reading.Objects.Any(one => one.Id == id && one.RangeM < limits.FieldRadiusM));
        foreach (var one in Reading.Objects.Where(one => one.Obstacle && one.RangeM < limits.SafetyDistanceM))
            NoteClosePass(one.Id, one.RangeM);
    }

    public void Doubt()
    {
        Locator.Forget();
        movedM = null;
        SpeedMPerS = 0;
        Avoiding = false;
    }

    /// <summary>
    /// One move round a small closed figure along its own axes. Blind to direction, it stays put unless every way is clear.
    /// </summary>
    public Task ProbeAsync(CancellationToken cancellation)
    {
        Avoiding = false;
        var stepM = Math.Min(ProbeSigmas * Math.Max(1, settings.Noise.RangeM), limits.MaxSpeedMPerS * limits.PeriodS);
        var mightCollide = Reading.Objects.Any(one => one.Obstacle && one.RangeM - MovesEachWay * stepM < settings.CollisionDistanceM);
        if (Reading.Ranges.Count == 0 || mightCollide)
            return MoveAsync(velocityMPerS: default, cancellation);

        var direction = Probes[probes / MovesEachWay % Probes.Length];
        probes++;
        return MoveAsync(stepM / limits.PeriodS * direction, cancellation);
    }

    /// <summary>One move on the way to being at a point at some time, bent by the elastic force and passed by the safety gate.</summary>
    public Task FlyAsync(Vec3 goalM, double inS, CancellationToken cancellation)
    {
        var atM = SteersFromM!.Value;
        var forS = Math.Max(Math.Max(inS, limits.PeriodS), atM.DistanceTo(goalM) / limits.MaxSpeedMPerS);
        var wanted = (goalM - atM) / forS;
        var hazards = limits.Avoids ? HazardsAround(atM) : [];
        var keepM = DistanceToKeepM();
        var steered = ElasticForce.Steer(wanted, forS, hazards, keepM, limits.FieldRadiusM, limits.PeriodS);
        var admitted = SafetyGate.Admit(steered, hazards, keepM, limits.MaxSpeedMPerS, limits.PeriodS);
        foreach (var hazard in hazards)
        {
            var nearestM = SafetyGate.NearestM(hazard, admitted, limits.PeriodS);
            if (nearestM < limits.SafetyDistanceM)
                NoteClosePass(hazard.Id, nearestM);
        }

        Avoiding = admitted.DistanceTo(wanted) > 1e-6;
        var toOwnAxes = Quaternion.Conjugate(Locator.Orientation!.Value);
        return MoveAsync(admitted.TurnedBy(toOwnAxes), cancellation);
    }

    /// <summary>A simulator obeys at once and ignores the token, so a task that was cancelled is stopped here.</summary>
    public async ValueTask ActAsync(CollectorAction action, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        await gate.SendAsync(action, cancellation);
    }

    /// <summary>A simulator's count since its world began, for reports only; null for a real collector.</summary>
    public async Task<int?> TrueCollisionsAsync(CancellationToken cancellation) =>
        room.Simulated ? (await gate.SendAsync(new AskTruth(), cancellation)).Collisions : null;

    public void NoteGrab(bool caught)
    {
        missedGrabs = caught ? 0 : missedGrabs + 1;
        if (caught)
            room.Conditions.Gone(Alarms.GrabsMissCode, Id);
        else if (missedGrabs >= MostMisses)
            room.Conditions.Present(Alarms.GrabsMiss(missedGrabs));
    }

    /// <param name="fault">Why the link is down, if it is. Nothing behind it is then known.</param>
    public void ReportHealth(string? fault)
    {
        Subsystem[] behindLink =
        [
            new("Beacons", Reading.Ranges.Count >= FewestBeacons, $"{Reading.Ranges.Count} heard"),

            // A collector finds its place by moving, so an idle one need not know it.
            Locator.PositionM is null ? Subsystem.NotKnown("Locator", "No position") : new("Locator", true, $"±{Locator.SpreadM:0} m"),
        ];

        var link = new Subsystem("Link", fault is null, fault ?? "Connected");
        room.Subsystems = [link, .. behindLink.Select(part => link.Healthy ? part : Subsystem.NotKnown(part.Name))];
    }

    private List<Hazard> HazardsAround(Vec3 atM)
    {
        var timeS = Reading.TimeS;
        var reachM = limits.FieldRadiusM + limits.MaxSpeedMPerS * limits.PeriodS;
        var hazards = new List<Hazard>();
        foreach (var one in Reading.Objects)
        {
            if (one.Obstacle && one.RangeM < reachM + WarningS * one.Orbit.MostSpeedAt(timeS))
            {
                var (placeM, velocity) = one.Orbit.StateAt(timeS);
                hazards.Add(new Hazard(one.Id, atM - placeM, velocity));
            }
        }

        return hazards;
    }

    /// <summary>The safety distance, with a margin for what the estimate, the sighting and the thrust may each be out by.</summary>
    private double DistanceToKeepM()
    {
        var thrustErrorM = settings.Noise.ThrustPercent / 100 * limits.MaxSpeedMPerS * limits.PeriodS;

        // Where ranges have proved worse than stated, the other errors are taken to be so too.
        var distrust = Locator.RangeSigmaM / Math.Max(1, settings.Noise.RangeM);
        return limits.SafetyDistanceM + MarginSigmas * (Locator.SpreadM + distrust * (settings.Noise.ObjectM + thrustErrorM));
    }

    private void NoteClosePass(string obstacleId, double distanceM)
    {
        if (!tooNear.Add(obstacleId))
            return;

        room.Raise(Alarms.ClosePass(obstacleId, distanceM, limits.SafetyDistanceM));
        PassedClose?.Invoke();
    }

    private async Task MoveAsync(Vec3 velocityMPerS, CancellationToken cancellation)
    {
        await ActAsync(new Move(velocityMPerS, limits.PeriodS), cancellation);
        movedM = limits.PeriodS * velocityMPerS;
        SpeedMPerS = velocityMPerS.Length;
        await room.Clock.TickAsync(limits.PeriodS, cancellation);
    }
}
