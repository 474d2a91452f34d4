using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <summary>Who can touch whom. A body is a robot, numbered as in the problem, or a keep-out, numbered after the robots.</summary>
internal sealed class Crowd
{
    /// <summary>SDSS-V's robots can each touch 18 others.</summary>
    private const int MostNeighbours = 100;

    private readonly IReadOnlyList<KeepOut> keepOuts;

    /// <param name="beyondMm">Bodies that can come within this of their clearance count as neighbours too.</param>
    public Crowd(ArmProblem problem, double beyondMm = 0)
    {
        Problem = problem;
        keepOuts = problem.KeepOuts ?? [];
        Arms = [.. problem.Robots.Select(robot => Arm.Of(problem.Geometry, robot))];
        Neighbours = [.. Arms.Select(_ => new List<int>())];
        FindPairs(beyondMm);
    }

    public ArmProblem Problem { get; }

    public Arm[] Arms { get; }

    public int Bodies => Arms.Length + keepOuts.Count;

    /// <summary>The first of each is a robot, and has the lower number.</summary>
    public List<(int First, int Second)> Pairs { get; } = [];

    /// <summary>By robot, the bodies that it can touch.</summary>
    public List<int>[] Neighbours { get; }

    public bool Moves(int body) => IsRobot(body) && !Problem.Robots[body].Disabled;

    /// <summary>How far a robot's beta arm must stay from this body's segment.</summary>
    public double ClearanceMm(int body) =>
        Problem.Geometry.BufferMm + (IsRobot(body) ? Problem.Geometry.BufferMm : KeepOutOf(body).RadiusMm);

    public Segment StartOf(int body)
    {
        if (IsRobot(body))
            return Arms[body].SegmentAt(Problem.Robots[body].StartDeg);

        var keepOut = KeepOutOf(body);
        return new Segment(keepOut.FromMm, keepOut.ToMm ?? keepOut.FromMm);
    }

    public string NameOf(int body) => IsRobot(body) ? $"robot {Problem.Robots[body].Id}" : $"keep-out {KeepOutOf(body).Id}";

    private bool IsRobot(int body) => body < Arms.Length;

    private KeepOut KeepOutOf(int body) => keepOuts[body - Arms.Length];

    /// <summary>A body claims all within some range of a fixed core: a robot's base, or a keep-out's own segment.</summary>
    private void FindPairs(double beyondMm)
    {
        var longestReachMm = Arms.Max(arm => arm.ReachMm);
        var bases = new PointGrid(Arms.Select(arm => arm.BaseMm), 2 * longestReachMm);
        var near = new List<int>();
        for (var body = 0; body < Bodies; body++)
        {
            var core = IsRobot(body) ? new Segment(Arms[body].BaseMm, Arms[body].BaseMm) : StartOf(body);
            var rangeMm = (IsRobot(body) ? Arms[body].ReachMm : 0) + ClearanceMm(body) + beyondMm;
            var halfCoreMm = core.From.DistanceTo(core.To) / 2;
            bases.FindWithin(Vec2.Lerp(core.From, core.To, 0.5), halfCoreMm + rangeMm + longestReachMm, near);
            foreach (var robot in near)
            {
                if (robot >= body || core.DistanceTo(Arms[robot].BaseMm) >= rangeMm + Arms[robot].ReachMm)
                    continue;

                Pairs.Add((robot, body));
                AddNeighbour(robot, body);
                if (IsRobot(body))
                    AddNeighbour(body, robot);
            }
        }
    }

    private void AddNeighbour(int robot, int body)
    {
        Neighbours[robot].Add(body);
        if (Neighbours[robot].Count > MostNeighbours)
        {
            throw new InputException(
                $"More than {MostNeighbours} others are within reach of {NameOf(robot)}. Are all lengths in millimetres?");
        }
    }
}
