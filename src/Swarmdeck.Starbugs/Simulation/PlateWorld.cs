using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>One bug's orders for a tick, as its electronics take them.</summary>
internal readonly record struct Stride(int Bug, bool IsFast, int XSteps, int YSteps, int TurnSteps = 0);

/// <summary>The truth: where every simulated bug is, how it moves, and whether two have touched.</summary>
internal sealed class PlateWorld : IDisposable
{
    // Assumed dust: a few patches, within this share of the plate's radius, on which bugs make this share of their steps.
    private const int DustPatches = 3;
    private const double DustReachShare = 0.85;
    private const double DustRadiusMm = 18;
    private const double DustySpeed = 0.7;

    // Assumed standard deviations: of where the spider sets a bug down, of its slip in a turn, and of its heading's drift as it walks.
    private const double DeployErrorMm = 0.05;
    private const double DeployErrorDeg = 1;
    private const double TurnSlipMmPerDeg = 0.002;
    private const double WanderDegPerRootMm = 0.05;

    // What is saved: whether the bugs are deployed and how many collisions there have been, then x, y and heading for each bug.
    private const int DeployedAt = 0;
    private const int CollisionsAt = 1;
    private const int Header = 2;
    private const int PerBug = 3;

    private readonly StarbugLayout layout;
    private readonly Random random;
    private readonly Gait[] gaits;
    private readonly Vec2[] dustMm;
    private readonly double[] state;
    private readonly WorldFile? file;
    private readonly double drag;
    private readonly Contacts contacts;
    private readonly Tooth?[] teeth;

    public PlateWorld(StarbugLayout layout, StarbugSettings settings, Roughness roughness, int seed, string? dataFolder)
    {
        this.layout = layout;
        random = new Random(seed);
        gaits = [.. layout.Bugs.Select(_ => new Gait(settings, roughness, random))];
        dustMm = [.. Enumerable.Range(0, DustPatches).Select(_ => AnywhereWithin(DustReachShare * layout.Geometry.PlateRadiusMm))];
        Ferrules = [.. layout.Bugs.Select(bug => new Ferrule(settings.TripletMm, bug.MetrologyMm, roughness, random))];
        drag = roughness.Drag;
        contacts = new Contacts([.. layout.Bugs.Select(bug => bug.HomeMm)]);
        teeth = new Tooth?[Count];
        state = new double[Header + PerBug * Count];
        file = dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "starbugs.world"), state);
    }

    public IReadOnlyList<Ferrule> Ferrules { get; }

    public int Count => layout.Bugs.Count;

    public bool Deployed => state[DeployedAt] == 1;

    public int Collisions => (int)state[CollisionsAt];

    /// <summary>Since this process began.</summary>
    public int Tangles { get; private set; }

    public Vec2 CentreMm(int bug) => new(RowOf(bug)[0], RowOf(bug)[1]);

    /// <summary>Where a point of a bug is on the plate.</summary>
    public Vec2 Placed(int bug, Vec2 ownMm) => CentreMm(bug) + ownMm.Rotated(HeadingDeg(bug));

    public void Deploy()
    {
        for (var bug = 0; bug < Count; bug++)
        {
            var centreMm = layout.Bugs[bug].HomeMm + Gaussian.Scatter(random) * DeployErrorMm;
            Put(bug, centreMm, Normal.Sample(random, 0, DeployErrorDeg));
        }

        state[DeployedAt] = 1;
        file?.Save();
    }

    public void Retract()
    {
        state[DeployedAt] = 0;
        file?.Save();
    }

    /// <param name="onPlate">A bug that has fallen can touch no other.</param>
    public void Step(IEnumerable<Stride> strides, Func<int, bool> onPlate)
    {
        for (var bug = 0; bug < Count; bug++)
            teeth[bug] = onPlate(bug) ? new Tooth(CentreMm(bug), CentreMm(bug), CentreMm(bug)) : null;
        foreach (var stride in strides)
            teeth[stride.Bug] = Walk(stride);

        var (collisions, tangles) = contacts.Count(teeth);
        state[CollisionsAt] += collisions;
        Tangles += tangles;
        file?.Save();
    }

    public void Dispose() => file?.Dispose();

    private Span<double> RowOf(int bug) => state.AsSpan(Header + PerBug * bug, PerBug);

    private Vec2 AnywhereWithin(double radiusMm) =>
        Vec2.FromDegrees(360 * random.NextDouble()) * (radiusMm * Math.Sqrt(random.NextDouble()));

    private double HeadingDeg(int bug) => RowOf(bug)[2];

    private void Put(int bug, Vec2 centreMm, double headingDeg)
    {
        var row = RowOf(bug);
        row[0] = centreMm.X;
        row[1] = centreMm.Y;
        row[2] = headingDeg;
    }

    private Tooth Walk(Stride stride)
    {
        var gait = gaits[stride.Bug];
        var fromMm = CentreMm(stride.Bug);
        var headingDeg = HeadingDeg(stride.Bug);
        var grip = Array.Exists(dustMm, patch => patch.DistanceTo(fromMm) < DustRadiusMm) ? DustySpeed : 1;

        // An umbilical is slack near home, and pulls as the square of its stretch.
        var stretch = (layout.Bugs[stride.Bug].HomeMm - fromMm) / layout.Geometry.PatrolRadiusMm;
        var pull = stretch * (drag * stretch.Length);
        var alongX = Along(axis: 0, stride.XSteps);
        var alongY = Along(axis: 1, stride.YSteps);

        var turnDeg = gait.TurnDeg(stride.TurnSteps, random);
        var slipMm = turnDeg == 0 ? default : Gaussian.Scatter(random) * (TurnSlipMmPerDeg * Math.Abs(turnDeg));
        var wanderDeg = Normal.Sample(random, 0, WanderDegPerRootMm) * Math.Sqrt(alongX.Length + alongY.Length);
        var tooth = new Tooth(fromMm, fromMm + alongX, fromMm + alongX + alongY + slipMm);
        Put(stride.Bug, tooth.ToMm, headingDeg + turnDeg + wanderDeg);
        return tooth;

        Vec2 Along(int axis, int steps)
        {
            var walkedMm = gait.Walk(stride.IsFast, axis, steps, random).Rotated(headingDeg) * grip;
            return walkedMm + pull * walkedMm.Length;
        }
    }
}
