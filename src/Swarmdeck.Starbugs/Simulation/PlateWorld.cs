using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Simulation;
using Swarmdeck.FocalPlane;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Simulation;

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

    // By bug: where it was at the start of the tick, and between its x steps and its y steps.
    private readonly Vec2[] before;
    private readonly Vec2[] between;
    private HashSet<(int, int)> touching = [];

    public PlateWorld(StarbugLayout layout, int seed, string? dataFolder)
    {
        this.layout = layout;
        random = new Random(seed);
        gaits = [.. layout.Bugs.Select(_ => new Gait(random))];
        dustMm = [.. Enumerable.Range(0, DustPatches).Select(_ => AnywhereWithin(DustReachShare * layout.Geometry.PlateRadiusMm))];
        before = new Vec2[Count];
        between = new Vec2[Count];
        state = new double[Header + PerBug * Count];
        file = dataFolder is null ? null : new WorldFile(Path.Combine(dataFolder, "starbugs.world"), state);
    }

    public int Count => layout.Bugs.Count;

    public bool Deployed => state[DeployedAt] == 1;

    public int Collisions => (int)state[CollisionsAt];

    public BugPose this[int bug]
    {
        get
        {
            var row = RowOf(bug);
            return new BugPose(new Vec2(row[0], row[1]), row[2]);
        }

        private set
        {
            var row = RowOf(bug);
            row[0] = value.CentreMm.X;
            row[1] = value.CentreMm.Y;
            row[2] = value.HeadingDeg;
        }
    }

    public void Deploy()
    {
        for (var bug = 0; bug < Count; bug++)
        {
            var centreMm = layout.Bugs[bug].HomeMm + Gaussian.Scatter(random) * DeployErrorMm;
            this[bug] = new BugPose(centreMm, Normal.Sample(random, 0, DeployErrorDeg));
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
    public void Step(IEnumerable<BugMove> moves, Func<int, bool> onPlate)
    {
        for (var bug = 0; bug < Count; bug++)
        {
            before[bug] = this[bug].CentreMm;
            between[bug] = before[bug];
        }

        foreach (var move in moves)
            Step(move);
        CountCollisions(onPlate);
        file?.Save();
    }

    public void Dispose() => file?.Dispose();

    private Span<double> RowOf(int bug) => state.AsSpan(Header + PerBug * bug, PerBug);

    private Vec2 AnywhereWithin(double radiusMm) =>
        Vec2.FromDegrees(360 * random.NextDouble()) * (radiusMm * Math.Sqrt(random.NextDouble()));

    private void Step(BugMove move)
    {
        var gait = gaits[move.Bug];
        var (centre, headingDeg) = this[move.Bug];
        var grip = Array.Exists(dustMm, patch => patch.DistanceTo(centre) < DustRadiusMm) ? DustySpeed : 1;
        var alongX = gait.Walk(move.Drive, Directions.OfX(move.XSteps), Math.Abs(move.XSteps), random).Rotated(headingDeg) * grip;
        var alongY = gait.Walk(move.Drive, Directions.OfY(move.YSteps), Math.Abs(move.YSteps), random).Rotated(headingDeg) * grip;
        var turnDeg = gait.TurnDeg(move.TurnSteps, random);
        var slipMm = turnDeg == 0 ? default : Gaussian.Scatter(random) * (TurnSlipMmPerDeg * Math.Abs(turnDeg));
        var wanderDeg = Normal.Sample(random, 0, WanderDegPerRootMm) * Math.Sqrt(alongX.Length + alongY.Length);

        between[move.Bug] = centre + alongX;
        this[move.Bug] = new BugPose(centre + alongX + alongY + slipMm, headingDeg + turnDeg + wanderDeg);
    }

    /// <summary>
    /// Two bugs count as touching if any point of one's tooth comes within a body of any point of the other's, whatever the timing.
    /// </summary>
    private void CountCollisions(Func<int, bool> onPlate)
    {
        var longestMm = Enumerable.Range(0, Count).Max(WalkedMm);
        var reachMm = BugGeometry.BodyDiameterMm + 2 * longestMm;
        var grid = new PointGrid(before, reachMm);
        var near = new List<int>();
        var now = new HashSet<(int, int)>();
        for (var a = 0; a < Count; a++)
        {
            grid.FindWithin(before[a], reachMm, near);
            foreach (var b in near)
            {
                if (b > a && onPlate(a) && onPlate(b) && Touch(a, b))
                    now.Add((a, b));
            }
        }

        state[CollisionsAt] += now.Count(pair => !touching.Contains(pair));
        touching = now;
    }

    private double WalkedMm(int bug) => before[bug].DistanceTo(between[bug]) + between[bug].DistanceTo(this[bug].CentreMm);

    private bool Touch(int a, int b) => Tooth(a).Any(leg => Tooth(b).Any(other => leg.DistanceTo(other) < BugGeometry.BodyDiameterMm));

    /// <summary>A bug's way in the last tick: along its x axis, then along its y.</summary>
    private Segment[] Tooth(int bug) => [new(before[bug], between[bug]), new(between[bug], this[bug].CentreMm)];
}
