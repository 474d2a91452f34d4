using System.Numerics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The collector as its control loop knows it, and the two ways to move it: to find itself, and towards a point.</summary>
internal sealed class Collector(ControlRoom room, OrbitSettings settings, ICollectorDriver driver)
{
    public const string Id = "collector";

    /// <summary>An obstacle outside its field still counts if it could cross the rest of the way in this time.</summary>
    private const double WarningS = 30;

    /// <summary>The length of a probing move, in errors of range: enough to show a direction, and short enough to be wrong about.</summary>
    private const double ProbeSigmas = 8;

    private static readonly Vec3[] Probes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), new(-1, 0, 0), new(0, -1, 0), new(0, 0, -1)];

    private readonly ExecutorSettings limits = settings.Executor;
    private readonly HashSet<string> tooNear = [];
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
        Reading = await driver.SenseAsync(cancellation);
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
        var stepM = Math.Min(ProbeSigmas * Math.Max(1, settings.Noise.RangeM), limits.MaxSpeedMPerS * limits.PeriodS);
        var clear = Reading.Ranges.Count > 0
            && !Reading.Objects.Any(one => one.Obstacle && one.RangeM - 2 * stepM < settings.CollisionDistanceM);
        Avoiding = false;
        return MoveAsync(clear ? stepM / limits.PeriodS * Probes[probes++ / 2 % Probes.Length] : default, cancellation);
    }

    /// <summary>One move on the way to being at a point at some time, bent by the elastic force and passed by the gate.</summary>
    public Task FlyAsync(Vec3 goalM, double inS, CancellationToken cancellation)
    {
        var atM = SteersFromM!.Value;
        var timeS = Reading.TimeS;
        var forS = Math.Max(Math.Max(inS, limits.PeriodS), atM.DistanceTo(goalM) / limits.MaxSpeedMPerS);
        var wanted = (goalM - atM) / forS;
        var reachM = limits.FieldRadiusM + limits.MaxSpeedMPerS * limits.PeriodS;
        var hazards = Reading.Objects
            .Where(one => limits.Avoids && one.Obstacle && one.RangeM < reachM + WarningS * one.Orbit.MostSpeedAt(timeS))
            .Select(one =>
            {
                var (placeM, velocity) = one.Orbit.StateAt(timeS);
                return new Hazard(one.Id, atM - placeM, velocity);
            })
            .ToList();

        // The margin covers what the estimate, the sighting and the thrust may each be out by.
        var keepM = limits.SafetyDistanceM
            + 3 * (Locator.SpreadM + settings.Noise.ObjectM + settings.Noise.ThrustPercent / 100 * limits.MaxSpeedMPerS * limits.PeriodS);
        var steered = ElasticForce.Steer(wanted, forS, hazards, keepM, limits.FieldRadiusM, limits.PeriodS);
        var admitted = SafetyGate.Admit(steered, hazards, keepM, limits.MaxSpeedMPerS, limits.PeriodS);
        foreach (var hazard in hazards)
        {
            var nearestM = SafetyGate.NearestM(hazard, admitted, limits.PeriodS);
            if (nearestM < limits.SafetyDistanceM)
                NoteClosePass(hazard.Id, nearestM);
        }

        Avoiding = admitted.DistanceTo(wanted) > 1e-6;
        return MoveAsync(admitted.TurnedBy(Quaternion.Conjugate(Locator.Orientation!.Value)), cancellation);
    }

    /// <summary>Tries to grab a target or, with none, to release the cargo.</summary>
    public ValueTask HandleAsync(string? targetId, CancellationToken cancellation)
    {
        Clear(targetId is null ? "release" : "grab", targetId, cancellation);
        return targetId is null ? driver.ReleaseAsync(cancellation) : driver.GrabAsync(targetId, cancellation);
    }

    public void ReportHealth(string? fault) => room.Subsystems =
    [
        new Subsystem("Link", fault is null, fault ?? "Connected"),
        new Subsystem("Beacons", Reading.Ranges.Count >= 3, $"{Reading.Ranges.Count} heard"),
        new Subsystem("Locator", Locator.PositionM is not null, Locator.PositionM is null ? "No position" : $"±{Locator.SpreadM:0} m"),
    ];

    private void NoteClosePass(string obstacleId, double distanceM)
    {
        if (!tooNear.Add(obstacleId))
            return;
        var message = $"A close pass cannot be avoided: obstacle {obstacleId} comes within {distanceM:0} m, "
            + $"and the safety distance is {limits.SafetyDistanceM} m.";
        var alarm = new Alarm(Severity.Critical, "closePass", message, "Check the collector for damage. Any task goes on.");
        room.Raise(alarm with { RobotId = Id });
        PassedClose?.Invoke();
    }

    /// <summary>Every command passes here just before it is sent.</summary>
    private void Clear(string command, string? detail, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        room.Lease.Check();
        room.Commands.Add(command, detail, Id);
    }

    private async Task MoveAsync(Vec3 velocityMPerS, CancellationToken cancellation)
    {
        Clear("move", $"{velocityMPerS.Length:0.#} m/s", cancellation);
        await driver.MoveAsync(new Move(velocityMPerS, limits.PeriodS), cancellation);
        movedM = limits.PeriodS * velocityMPerS;
        SpeedMPerS = velocityMPerS.Length;
        await room.Clock.TickAsync(limits.PeriodS, cancellation);
    }
}
