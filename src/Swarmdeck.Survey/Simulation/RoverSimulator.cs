using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>A rover that goes wherever it is sent, and counts each time that this breaks a rule of its tether.</summary>
internal sealed class RoverSimulator : Driver
{
    public const string BlockedSlot = "blockedSlot";
    public const string TetherSnag = "tetherSnag";
    public const string SensorFailure = "sensorFailure";
    public const string DroppedLink = "droppedLink";
    public const string NewLeak = "newLeak";

    /// <summary>The rover is a point, and is stopped by debris this near to its way. An assumption.</summary>
    private const double DebrisRadiusM = 0.05;

    /// <summary>A prime that keeps the noise of neighbouring seeds apart, however many readings were taken before a restart.</summary>
    private const int SeedStride = 104_729;

    private readonly Worksite site;
    private readonly HiddenField field;
    private readonly Trail trail;
    private readonly TetherAudit audit;
    private readonly Random noise;

    /// <summary>Null in the ideal profile.</summary>
    private readonly RoughSensor? rough;

    private readonly ActiveFaults faults = new();

    /// <summary>Where the debris of the fault <see cref="BlockedSlot"/> has fallen, once it has.</summary>
    private Vec2? fallenM;

    private double? lastTimeS;
    private bool obstructed;

    public RoverSimulator(Worksite site, int seed, string? dataFolder, string? profile = null)
    {
        this.site = site;
        field = new HiddenField(site, seed, profile);
        audit = new TetherAudit(site);
        rough = profile == DriverSpec.Rough ? new RoughSensor(site.Settings.NoiseStd, new Random(unchecked(~seed * SeedStride))) : null;
        trail = new Trail(site.Place, dataFolder);
        noise = new Random(unchecked(seed * SeedStride + (int)trail.ReadingsTaken));

        Obey<Advance>(Advance);
        Obey<Reverse>(Reverse);
        Answer<Measure, RoverStatus>(Measure);
        Answer<ReadSensor, SensorValue>(_ => ReadSensor());
        Answer<AskTruth, RoverTruth>(_ => new RoverTruth((int)trail.Violations));
        Obey<Inject>(command => faults.Inject(command.Fault));

        // Every move ends by itself, so there is never one to cut short.
        Obey<Halt>(_ => { });
    }

    public static IReadOnlyList<FaultInfo> Faults { get; } =
    [
        new(BlockedSlot, "Debris in the next slot", NeedsRobot: false),
        new(TetherSnag, "Snagged tether", NeedsRobot: false),
        new(SensorFailure, "Failed sensor", NeedsRobot: false),
        new(DroppedLink, "Dropped link", NeedsRobot: false),
        new(NewLeak, "A second leak", NeedsRobot: false),
    ];

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            trail.Dispose();
        base.Dispose(disposing);
    }

    private void Advance(Advance command)
    {
        RequireLink();
        if (trail.PastM == 0)
            SetOutFor(command.ToM);
        else if (command.ToM != trail.AheadM)
            throw new DriverException("The rover cannot turn between waypoints.");

        var atM = trail.AtM;
        var shareOfWay = Math.Min(1, command.DistanceM / atM.DistanceTo(command.ToM));
        obstructed = MeetsDebris(new Segment(atM, Vec2.Lerp(atM, command.ToM, shareOfWay)));
        if (!obstructed && !faults.Has(TetherSnag))
            Drive(command.DistanceM);
        trail.Save();
    }

    /// <summary>A broken rule counts once between one waypoint and the next.</summary>
    private void Drive(double distanceM)
    {
        var laidM = trail.Waypoints();
        var wasBroken = trail.PastM > 0 && audit.IsBroken(laidM, trail.AtM);
        trail.Advance(distanceM);
        if (!wasBroken && audit.IsBroken(laidM, trail.AtM))
            trail.Violations++;
    }

    private void Reverse(Reverse command)
    {
        RequireLink();
        obstructed = false;
        trail.Reverse(command.DistanceM);
        trail.Save();
    }

    private RoverStatus Measure(Measure command)
    {
        var passedS = command.TimeS - (lastTimeS ?? command.TimeS);
        lastTimeS = command.TimeS;
        faults.Advance(Math.Max(0, passedS));
        rough?.Feel(FieldAtSensor(), Math.Max(0, passedS));
        if (!faults.Has(BlockedSlot))
            fallenM = null;

        RequireLink();
        return new RoverStatus
        {
            WaypointsM = trail.Waypoints(),
            PastM = trail.PastM,
            AtM = trail.AtM,
            Obstructed = obstructed,
            Snagged = faults.Has(TetherSnag),
            SensorFailed = faults.Has(SensorFailure),
        };
    }

    private SensorValue ReadSensor()
    {
        RequireLink();
        trail.ReadingsTaken++;
        if (faults.Has(SensorFailure))
            return new SensorValue(null);

        var value = FieldAtSensor();
        return new SensorValue(rough?.Read(value, lastTimeS ?? 0, noise) ?? Normal.Sample(noise, value, site.Settings.NoiseStd));
    }

    private double FieldAtSensor()
    {
        var atM = rough?.PlaceM(trail.PastM > 0 ? [.. trail.Waypoints(), trail.AtM] : trail.Waypoints()) ?? trail.AtM;
        return field.At(atM) + (faults.Has(NewLeak) ? field.Spare.RiseAt(atM) : 0);
    }

    private void SetOutFor(Vec2 toM)
    {
        if (toM == trail.LastM)
            throw new DriverException("The rover is at that waypoint already.");

        trail.AheadM = toM;
        if (faults.Has(BlockedSlot) && fallenM is null && IsSlot(trail.LastM, toM))
            fallenM = Vec2.Lerp(trail.LastM, toM, 0.5);
    }

    /// <summary>Debris falls between two sites, and so not in a tank's annulus, where it would cut off half of the floor.</summary>
    private bool IsSlot(Vec2 fromM, Vec2 toM) => site.Place.IsOpen || (IsSite(fromM) && IsSite(toM));

    private bool IsSite(Vec2 pointM) => site.Place.Sites.Contains(site.Place.VertexAt(pointM));

    private bool MeetsDebris(Segment step)
    {
        if (fallenM is { } fallen && step.DistanceTo(fallen) < DebrisRadiusM)
            return true;
        return site.Settings.Simulation.DebrisM.Any(debris => step.DistanceTo(debris) < DebrisRadiusM);
    }

    private void RequireLink()
    {
        if (faults.Has(DroppedLink))
            throw new DriverException("The rover does not answer.");
    }
}
