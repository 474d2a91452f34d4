using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Survey.Drivers;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>A rover that goes wherever it is sent, and counts each time that this breaks a rule of its tether.</summary>
internal sealed class RoverSimulator : IRoverDriver
{
    public const string BlockedSlot = "blockedSlot";
    public const string TetherSnag = "tetherSnag";
    public const string SensorFailure = "sensorFailure";
    public const string DroppedLink = "droppedLink";
    public const string NewLeak = "newLeak";

    private const double DebrisRadiusM = 0.05;

    private readonly Worksite site;
    private readonly HiddenField field;
    private readonly Trail trail;
    private readonly Random noise;
    private readonly ActiveFaults faults = new();
    private Vec2? fallenM;
    private double? lastTimeS;
    private bool obstructed;

    public RoverSimulator(Worksite site, int seed, string? dataFolder)
    {
        this.site = site;
        field = new HiddenField(site, seed);
        trail = new Trail(site.Place, dataFolder);
        noise = new Random(unchecked(seed * 104_729 + (int)trail.ReadingsTaken));
    }

    public static IReadOnlyList<FaultInfo> Faults { get; } =
    [
        new(BlockedSlot, "Debris in the next slot", NeedsRobot: false),
        new(TetherSnag, "Snagged tether", NeedsRobot: false),
        new(SensorFailure, "Failed sensor", NeedsRobot: false),
        new(DroppedLink, "Dropped link", NeedsRobot: false),
        new(NewLeak, "A second leak", NeedsRobot: false),
    ];

    public void Connect()
    {
    }

    public Task AdvanceAsync(Vec2 toM, double distanceM, CancellationToken cancellation)
    {
        RequireLink();
        if (trail.PastM == 0)
            SetOutFor(toM);
        else if (toM != trail.AheadM)
            throw new DriverException("The rover cannot turn between waypoints.");

        var atM = trail.AtM;
        var leftM = trail.AtM.DistanceTo(toM);
        var step = new Segment(atM, Vec2.Lerp(atM, toM, Math.Min(1, distanceM / leftM)));
        obstructed = site.Settings.Simulation.DebrisM.Concat(fallenM is { } fallen ? [fallen] : [])
            .Any(debris => step.DistanceTo(debris) < DebrisRadiusM);
        if (!obstructed && !faults.Has(TetherSnag))
            trail.Advance(distanceM);
        trail.Save();
        return Task.CompletedTask;
    }

    public Task ReverseAsync(double distanceM, CancellationToken cancellation)
    {
        RequireLink();
        obstructed = false;
        trail.Reverse(distanceM);
        trail.Save();
        return Task.CompletedTask;
    }

    /// <summary>Every move ends by itself, so there is never one to cut short.</summary>
    public Task HaltAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task<RoverStatus> MeasureAsync(double timeS, CancellationToken cancellation)
    {
        faults.Advance(Math.Max(0, timeS - (lastTimeS ?? timeS)));
        lastTimeS = timeS;
        fallenM = faults.Has(BlockedSlot) ? fallenM : null;
        RequireLink();
        return Task.FromResult(new RoverStatus
        {
            WaypointsM = trail.Waypoints(),
            PastM = trail.PastM,
            AtM = trail.AtM,
            Obstructed = obstructed,
            Snagged = faults.Has(TetherSnag),
            SensorFailed = faults.Has(SensorFailure),
        });
    }

    public Task<double?> ReadAsync(CancellationToken cancellation)
    {
        RequireLink();
        trail.ReadingsTaken++;
        var value = field.At(trail.AtM) + (faults.Has(NewLeak) ? field.Spare.RiseAt(trail.AtM) : 0);
        return Task.FromResult<double?>(faults.Has(SensorFailure) ? null : Normal.Sample(noise, value, site.Settings.NoiseStd));
    }

    public Task InjectAsync(Fault? fault, CancellationToken cancellation)
    {
        faults.Inject(fault);
        return Task.CompletedTask;
    }

    public Task<RoverTruth> TruthAsync(CancellationToken cancellation) => Task.FromResult(new RoverTruth((int)trail.Violations));

    public void Dispose() => trail.Dispose();

    private void SetOutFor(Vec2 toM)
    {
        if (toM == trail.LastM)
            throw new DriverException("The rover is at that waypoint already.");
        trail.AheadM = toM;
        Vec2[] lieM = [.. trail.Waypoints(), toM];
        trail.Violations += site.Verifier.FaultOfStep(lieM, lieM.Length - 1) is null ? 0 : 1;
        if (faults.Has(BlockedSlot) && fallenM is null && (site.Place.IsOpen || (IsSite(toM) && IsSite(trail.LastM))))
            fallenM = Vec2.Lerp(trail.LastM, toM, 0.5);

        bool IsSite(Vec2 pointM) => site.Place.Sites.Contains(site.Place.VertexAt(pointM));
    }

    private void RequireLink()
    {
        if (faults.Has(DroppedLink))
            throw new DriverException("The rover does not answer.");
    }
}
