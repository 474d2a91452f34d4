using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;
using static Swarmdeck.Orbit.Simulation.WorldState;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>
/// The thesis's world node, with noise. Its objects drift apart for ever, so its clock runs only while the collector is given moves.
/// </summary>
internal sealed class CollectorSimulator(OrbitSettings settings, int seed, string? dataFolder) : ICollectorDriver
{
    public const string BeaconsSilent = "beaconsSilent";
    public const string GrabberJammed = "grabberJammed";
    public const string Displaced = "displaced";
    public const string NewTarget = "newTarget";

    private const double DisplacementM = 5000;

    private readonly IReadOnlyList<Vec3> beaconsM = settings.BeaconsM();
    private readonly ActiveFaults faults = new();
    private readonly ConcurrentQueue<string> accidents = new();
    private readonly Dice dice = new(seed, stream: 2);
    private WorldState? state;
    private List<SpaceObject> targets = [];
    private List<SpaceObject> obstacles = [];

    /// <summary>Where each obstacle is now, which both the sensor and the check for collisions need.</summary>
    private Vec3[] obstaclesM = [];

    public static IReadOnlyList<FaultInfo> Faults { get; } =
    [
        new(BeaconsSilent, "The beacons fall silent", NeedsRobot: false),
        new(GrabberJammed, "Every grab misses", NeedsRobot: false),
        new(Displaced, "The collector is knocked 5 km away and tumbles", NeedsRobot: false),
        new(NewTarget, "A new target appears", NeedsRobot: false),
    ];

    private WorldState World => state ?? throw new InvalidOperationException("The simulator is not connected.");

    public void Connect()
    {
        state ??= new WorldState(dataFolder);
        if (!World.HasBegun)
            World.Begin(seed, settings.Start.At(0), dice.Orientation());
        Populate();
    }

    public ValueTask<Reading> SenseAsync(CancellationToken cancellation)
    {
        SufferFaults();
        var atM = World.PositionM;
        var timeS = World.TimeS;
        var objects = new List<Sighting>(targets.Count + obstacles.Count);
        var ranges = beaconsM.OrderBy(atM.DistanceTo).Take(faults.Has(BeaconsSilent) ? 0 : settings.BeaconsHeard)
            .Select(beaconM => new BeaconRange(beaconM, atM.DistanceTo(beaconM) + settings.Noise.RangeM * dice.Normal()));
        foreach (var target in Targets(Fate.Free))
            Sight(target, target.Orbit.At(timeS), objects);
        for (var obstacle = 0; obstacle < obstacles.Count; obstacle++)
            Sight(obstacles[obstacle], obstaclesM[obstacle], objects);
        return ValueTask.FromResult(
            new Reading(timeS, [.. ranges], objects, [.. Targets(Fate.Aboard).Select(one => one.Id)], Targets(Fate.Delivered).Count()));
    }

    public ValueTask MoveAsync(Move move, CancellationToken cancellation)
    {
        var meantM = move.DurationS * move.VelocityMPerS.TurnedBy(World.Orientation);
        var fromM = World.PositionM;
        var fromS = World.TimeS;
        World.PositionM += meantM + dice.Normal3(settings.Noise.ThrustPercent / 100 * meantM.Length);
        World.Orientation = dice.Jolted(World.Orientation, double.DegreesToRadians(settings.Noise.TurnDeg));
        World.TimeS += move.DurationS;
        faults.Advance(move.DurationS);
        for (var obstacle = 0; obstacle < obstacles.Count; obstacle++)
        {
            var beforeM = obstaclesM[obstacle] - fromM;
            var appearsAtS = obstacles[obstacle].AppearsAtS;
            obstaclesM[obstacle] = obstacles[obstacle].Orbit.At(World.TimeS);
            if (appearsAtS > fromS)
                continue;

            // One encounter counts once, however many periods it lasts.
            var nearestM = beforeM.LeastLength(obstaclesM[obstacle] - World.PositionM - beforeM, 1);
            var begins = beforeM.Length >= settings.CollisionDistanceM || appearsAtS > fromS - move.DurationS;
            World.Collisions += begins && nearestM < settings.CollisionDistanceM ? 1 : 0;
            World.NearestObstacleM = Math.Min(World.NearestObstacleM, nearestM);
        }

        World.Save();
        return ValueTask.CompletedTask;
    }

    public ValueTask GrabAsync(string targetId, CancellationToken cancellation)
    {
        if (Targets(Fate.Free).FirstOrDefault(one => one.Id == targetId) is { } target && IsWithinGrasp(target.Orbit)
            && !faults.Has(GrabberJammed) && Targets(Fate.Aboard).Count() < settings.Capacity)
        {
            EndLeg([target], Fate.Aboard);
        }

        return ValueTask.CompletedTask;
    }

    public ValueTask ReleaseAsync(CancellationToken cancellation)
    {
        if (IsWithinGrasp(settings.DropPoint) && Targets(Fate.Aboard).ToList() is [_, ..] cargo)
            EndLeg(cargo, Fate.Delivered);
        return ValueTask.CompletedTask;
    }

    public ValueTask RestockAsync(int seed, CancellationToken cancellation)
    {
        // If this seed's world cannot be generated, the old one must stay.
        _ = settings.Objects ?? DebrisField.Generate(settings, seed);
        World.Begin(seed, settings.Start.At(0), dice.Orientation());
        Populate();
        return ValueTask.CompletedTask;
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation)
    {
        if (fault?.Type is Displaced or NewTarget)
            accidents.Enqueue(fault.Type);
        else
            faults.Inject(fault);
        return Task.CompletedTask;
    }

    public ValueTask<Truth> TruthAsync(CancellationToken cancellation)
    {
        var free = Targets(Fate.Free).Count();
        var aboard = Targets(Fate.Aboard).Count();
        var delivered = Targets(Fate.Delivered).Count();
        return ValueTask.FromResult(new Truth(
            World.PositionM, obstacles.Count, free + aboard + delivered, aboard + delivered, delivered, World.Cost,
            (int)World.Collisions, double.IsFinite(World.NearestObstacleM) ? World.NearestObstacleM : null));
    }

    public void Dispose() => state?.Dispose();

    private IEnumerable<SpaceObject> Targets(Fate fate) =>
        targets.Where((target, index) => World[index] == fate && target.AppearsAtS <= World.TimeS);

    private bool IsWithinGrasp(LinearOrbit orbit) => orbit.At(World.TimeS).DistanceTo(World.PositionM) <= settings.GrabDistanceM;

    private void Populate()
    {
        var objects = settings.Objects ?? DebrisField.Generate(settings, (int)World.Seed);
        var late = new Dice((int)World.Seed, stream: 3);
        obstacles = [.. objects.Where(one => one.Obstacle)];
        obstaclesM = [.. obstacles.Select(one => one.Orbit.At(World.TimeS))];
        targets = [.. objects.Where(one => !one.Obstacle)];
        foreach (var (index, timeS) in World.LateTargetsS.ToArray().TakeWhile(double.IsFinite).Index())
        {
            var id = $"new-{index + 1}";
            while (objects.Any(one => one.Id == id))
                id += "'";
            targets.Add(new SpaceObject(id, DebrisField.Draw(settings, late, timeS), AppearsAtS: timeS));
        }

        World.Save();
    }

    private void SufferFaults()
    {
        faults.Advance(0);
        while (accidents.TryDequeue(out var accident))
        {
            if (accident == Displaced)
            {
                (World.PositionM, World.Orientation) = (World.PositionM + DisplacementM * dice.Normal3(1).Unit, dice.Orientation());
            }
            else if (World.LateTargetsS.IndexOf(double.NaN) is >= 0 and var free)
            {
                World.LateTargetsS[free] = World.TimeS;
                Populate();
            }
        }
    }

    private void Sight(SpaceObject one, Vec3 placeM, List<Sighting> objects)
    {
        var rangeM = placeM.DistanceTo(World.PositionM);
        var timeS = World.TimeS;
        var orbit = one.Orbit;
        if (rangeM > settings.SensorRangeM || one.AppearsAtS > timeS)
            return;

        // The errors are those of the present place and rates, so the orbit's values at time 0 move against the rates' errors.
        var rates = dice.Normal3(settings.Noise.ObjectMPerS);
        var places = dice.Normal3(settings.Noise.ObjectM) - timeS * rates;
        var degPerM = double.RadiansToDegrees(1 / Math.Max(1000, placeM.Length));
        var measured = new LinearOrbit(
            orbit.RadiusM + places.X, orbit.PolarDeg + places.Y * degPerM, orbit.AzimuthDeg + places.Z * degPerM,
            orbit.RadialMPerS + rates.X, orbit.PolarDegPerS + rates.Y * degPerM, orbit.AzimuthDegPerS + rates.Z * degPerM);
        objects.Add(new Sighting(one.Id, one.Obstacle, measured, rangeM + settings.Noise.RangeM * dice.Normal()));
    }

    private void EndLeg(List<SpaceObject> moved, Fate fate)
    {
        moved.ForEach(target => World[targets.IndexOf(target)] = fate);
        World.Cost += World.TimeS > World.LastStopS ? World.PositionM.DistanceTo(World.LastStopM) / (World.TimeS - World.LastStopS) : 0;
        (World.LastStopM, World.LastStopS) = (World.PositionM, World.TimeS);
        World.Save();
    }
}
