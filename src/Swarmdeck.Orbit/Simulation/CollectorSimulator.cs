using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;
using static Swarmdeck.Orbit.Simulation.WorldState;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>
/// The thesis's world node, with noise. Its objects drift apart for ever, so its clock runs only while the collector is given moves.
/// </summary>
internal sealed class CollectorSimulator : Driver
{
    public const string BeaconsSilent = "beaconsSilent";
    public const string GrabberJammed = "grabberJammed";
    public const string Displaced = "displaced";
    public const string NewTarget = "newTarget";

    private const double DisplacementM = 5000;

    /// <summary>An error of place becomes one of angle by the object's radius, which is taken as no less than this.</summary>
    private const double LeastRadiusM = 1000;

    // In the rough profile each true error is between these many times the stated one. An assumption.
    private const double LeastRoughness = 1.3;
    private const double MostRoughness = 2;

    private readonly OrbitSettings settings;

    /// <summary>The true errors, which in the rough profile are not those that control is told.</summary>
    private readonly OrbitNoiseSettings noise;

    private readonly RangeErrors? rangeErrors;
    private readonly int firstSeed;
    private readonly string? dataFolder;
    private readonly IReadOnlyList<Vec3> beaconsM;
    private readonly SplitMixRandom random;
    private readonly ActiveFaults faults = new();

    /// <summary>The faults that happen once. They come from any thread, and take effect at the next look.</summary>
    private readonly ConcurrentQueue<string> accidents = new();

    private WorldState? state;
    private List<SpaceObject> targets = [];
    private List<SpaceObject> obstacles = [];

    /// <summary>Where each obstacle is now, which both the sensor and the check for collisions need.</summary>
    private Vec3[] obstaclesM = [];

    public CollectorSimulator(OrbitSettings settings, int seed, string? dataFolder, string? profile = null)
    {
        this.settings = settings;
        this.dataFolder = dataFolder;
        firstSeed = seed;
        beaconsM = settings.BeaconsM();
        random = new SplitMixRandom(seed, RandomStream.Noise);
        noise = settings.Noise;
        if (profile == DriverSpec.Rough)
        {
            var roughness = new SplitMixRandom(seed, RandomStream.Roughness);
            noise = Roughened(settings.Noise, roughness);
            rangeErrors = new RangeErrors(settings.Noise.RangeM, beaconsM.Count, roughness);
        }

        Answer<Sense, Reading>(_ => Sense());
        Obey<Move>(Move);
        Obey<Grab>(command => Grab(command.TargetId));
        Obey<Release>(_ => Release());
        Obey<Restock>(command => Restock(command.Seed));
        Obey<Inject>(command => Inject(command.Fault));
        Answer<AskTruth, Truth>(_ => Truth());
    }

    public static IReadOnlyList<FaultInfo> Faults { get; } =
    [
        new(BeaconsSilent, "The beacons fall silent", NeedsRobot: false),
        new(GrabberJammed, "Every grab misses", NeedsRobot: false),
        new(Displaced, "The collector is knocked 5 km away and tumbles", NeedsRobot: false),
        new(NewTarget, "A new target appears", NeedsRobot: false),
    ];

    private WorldState World => state ?? throw new InvalidOperationException("The simulator is not connected.");

    /// <summary>Takes up the world that the data folder keeps, or begins one.</summary>
    public void OpenWorld()
    {
        state ??= new WorldState(dataFolder);
        if (!World.HasBegun)
            World.Begin(firstSeed, settings.Start.At(0), random.Orientation());
        Populate();
    }

    public override ValueTask ConnectAsync(CancellationToken cancellation)
    {
        OpenWorld();
        return ValueTask.CompletedTask;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            state?.Dispose();
        base.Dispose(disposing);
    }

    private static OrbitNoiseSettings Roughened(OrbitNoiseSettings stated, SplitMixRandom random) => new()
    {
        RangeM = stated.RangeM * random.Between(LeastRoughness, MostRoughness),
        ObjectM = stated.ObjectM * random.Between(LeastRoughness, MostRoughness),
        ObjectMPerS = stated.ObjectMPerS * random.Between(LeastRoughness, MostRoughness),
        ThrustPercent = stated.ThrustPercent * random.Between(LeastRoughness, MostRoughness),
        TurnDeg = stated.TurnDeg * random.Between(LeastRoughness, MostRoughness),
    };

    private Reading Sense()
    {
        SufferFaults();
        var objects = new List<Sighting>(targets.Count + obstacles.Count);
        foreach (var target in Targets(Fate.Free))
            Sight(target, target.Orbit.At(World.TimeS), objects);
        for (var obstacle = 0; obstacle < obstacles.Count; obstacle++)
            Sight(obstacles[obstacle], obstaclesM[obstacle], objects);

        var aboard = Targets(Fate.Aboard).Select(one => one.Id).ToList();
        return new Reading(World.TimeS, RangeBeacons(), objects, aboard, Targets(Fate.Delivered).Count());
    }

    private List<BeaconRange> RangeBeacons()
    {
        if (faults.Has(BeaconsSilent))
            return [];

        var atM = World.PositionM;
        var nearest = beaconsM.Index().OrderBy(beacon => atM.DistanceTo(beacon.Item)).Take(settings.BeaconsHeard);
        return [.. nearest.Select(beacon => new BeaconRange(beacon.Item, WithNoise(atM.DistanceTo(beacon.Item)) + RoughM(beacon.Index)))];

        double RoughM(int beacon) => rangeErrors?.DrawM(beacon, World.TimeS) ?? 0;
    }

    private double WithNoise(double rangeM) => rangeM + noise.RangeM * random.Normal();

    private void Sight(SpaceObject one, Vec3 placeM, List<Sighting> objects)
    {
        var rangeM = placeM.DistanceTo(World.PositionM);
        if (rangeM > settings.SensorRangeM || one.AppearsAtS > World.TimeS)
            return;

        // The errors are those of the present place and rates, so the orbit's values at time 0 move against the rates' errors.
        var rateErrors = random.Normal3(noise.ObjectMPerS);
        var placeErrors = random.Normal3(noise.ObjectM) - World.TimeS * rateErrors;
        var degPerM = double.RadiansToDegrees(1 / Math.Max(LeastRadiusM, placeM.Length));
        var orbit = one.Orbit;
        var measured = new LinearOrbit
        {
            RadiusM = orbit.RadiusM + placeErrors.X,
            PolarDeg = orbit.PolarDeg + placeErrors.Y * degPerM,
            AzimuthDeg = orbit.AzimuthDeg + placeErrors.Z * degPerM,
            RadialMPerS = orbit.RadialMPerS + rateErrors.X,
            PolarDegPerS = orbit.PolarDegPerS + rateErrors.Y * degPerM,
            AzimuthDegPerS = orbit.AzimuthDegPerS + rateErrors.Z * degPerM,
        };
        objects.Add(new Sighting(one.Id, one.Obstacle, measured, WithNoise(rangeM)));
    }

    private void Move(Move move)
    {
        var meantM = move.DurationS * move.VelocityMPerS.TurnedBy(World.Orientation);
        var fromM = World.PositionM;
        var fromS = World.TimeS;
        World.PositionM += meantM + random.Normal3(noise.ThrustPercent / 100 * meantM.Length);
        World.Orientation = random.Jolted(World.Orientation, double.DegreesToRadians(noise.TurnDeg));
        World.TimeS += move.DurationS;
        faults.Advance(move.DurationS);
        MoveObstacles(fromM, fromS, move.DurationS);
        World.Save();
    }

    /// <summary>Brings the obstacles up to the world's time, and counts those that met the collector on its way from a point.</summary>
    private void MoveObstacles(Vec3 fromM, double fromS, double durationS)
    {
        for (var obstacle = 0; obstacle < obstacles.Count; obstacle++)
        {
            var offsetBeforeM = obstaclesM[obstacle] - fromM;
            var appearsAtS = obstacles[obstacle].AppearsAtS;
            obstaclesM[obstacle] = obstacles[obstacle].Orbit.At(World.TimeS);
            if (appearsAtS > fromS)
                continue;

            var offsetAfterM = obstaclesM[obstacle] - World.PositionM;
            var nearestM = offsetBeforeM.LeastLength(offsetAfterM - offsetBeforeM, 1);
            World.NearestObstacleM = Math.Min(World.NearestObstacleM, nearestM);

            // One encounter counts once, however many periods it lasts.
            var wasClear = offsetBeforeM.Length >= settings.CollisionDistanceM || appearsAtS > fromS - durationS;
            if (wasClear && nearestM < settings.CollisionDistanceM)
                World.Collisions++;
        }
    }

    private void Grab(string targetId)
    {
        var target = Targets(Fate.Free).FirstOrDefault(one => one.Id == targetId);
        var hasRoom = Targets(Fate.Aboard).Count() < settings.Capacity;
        if (target is not null && IsWithinGrasp(target.Orbit) && hasRoom && !faults.Has(GrabberJammed))
            EndLeg([target], Fate.Aboard);
    }

    private void Release()
    {
        var cargo = Targets(Fate.Aboard).ToList();
        if (cargo.Count > 0 && IsWithinGrasp(settings.DropPoint))
            EndLeg(cargo, Fate.Delivered);
    }

    private void EndLeg(List<SpaceObject> moved, Fate fate)
    {
        foreach (var target in moved)
            World[targets.IndexOf(target)] = fate;
        if (World.TimeS > World.LastStopS)
            World.Cost += World.PositionM.DistanceTo(World.LastStopM) / (World.TimeS - World.LastStopS);
        World.LastStopM = World.PositionM;
        World.LastStopS = World.TimeS;
        World.Save();
    }

    private void Restock(int seed)
    {
        // If this seed's world cannot be generated, this throws and the old one stays.
        DebrisField.ObjectsOf(settings, seed);
        World.Begin(seed, settings.Start.At(0), random.Orientation());
        Populate();
    }

    private void Inject(Fault? fault)
    {
        if (fault?.Type is Displaced or NewTarget)
            accidents.Enqueue(fault.Type);
        else
            faults.Inject(fault);
    }

    private Truth Truth()
    {
        var delivered = Targets(Fate.Delivered).Count();
        var captured = Targets(Fate.Aboard).Count() + delivered;
        var appeared = Targets(Fate.Free).Count() + captured;
        double? nearestM = double.IsFinite(World.NearestObstacleM) ? World.NearestObstacleM : null;
        return new Truth(World.PositionM, obstacles.Count, appeared, captured, delivered, World.Cost, (int)World.Collisions, nearestM);
    }

    private IEnumerable<SpaceObject> Targets(Fate fate) =>
        targets.Where((target, index) => World[index] == fate && target.AppearsAtS <= World.TimeS);

    private bool IsWithinGrasp(LinearOrbit orbit) => orbit.At(World.TimeS).DistanceTo(World.PositionM) <= settings.GrabDistanceM;

    /// <summary>Makes the world's objects again from its seed, and from the times at which faults added targets.</summary>
    private void Populate()
    {
        var objects = DebrisField.ObjectsOf(settings, (int)World.Seed);
        obstacles = [.. objects.Where(one => one.Obstacle)];
        obstaclesM = [.. obstacles.Select(one => one.Orbit.At(World.TimeS))];
        targets = [.. objects.Where(one => !one.Obstacle)];

        var lateRandom = new SplitMixRandom((int)World.Seed, RandomStream.LateTargets);
        foreach (var (index, timeS) in World.LateTargetsS.ToArray().TakeWhile(double.IsFinite).Index())
        {
            var id = $"new-{index + 1}";
            while (objects.Any(one => one.Id == id))
                id += "'";
            targets.Add(new SpaceObject(id, DebrisField.Draw(settings, lateRandom, timeS)) { AppearsAtS = timeS });
        }

        World.Save();
    }

    private void SufferFaults()
    {
        faults.Advance(0);
        while (accidents.TryDequeue(out var accident))
        {
            if (accident == Displaced)
                Displace();
            else
                AddTarget();
        }
    }

    private void Displace()
    {
        World.PositionM += DisplacementM * random.Normal3(1).Unit;
        World.Orientation = random.Orientation();
    }

    private void AddTarget()
    {
        var free = World.LateTargetsS.IndexOf(double.NaN);
        if (free < 0)
            return;

        World.LateTargetsS[free] = World.TimeS;
        Populate();
    }
}
