using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Model;

/// <summary>Who can touch whom, for assignment and the planners. The verifier and the simulator each find their own pairs.</summary>
internal sealed class Crowd : ArmBodies
{
    /// <summary>SDSS-V's robots can each touch 18 others.</summary>
    private const int MostNeighbours = 100;

    /// <param name="beyondShare">Bodies that can come within this share of an arm's width of their clearance are neighbours too.</param>
    public Crowd(ArmProblem problem, double beyondShare = 0)
        : base(problem)
    {
        Neighbours = [.. Arms.Select(_ => new List<int>())];
        FindPairs(beyondShare * WidthMm);
    }

    /// <summary>The first of each is a robot, and has the lower number.</summary>
    public List<(int First, int Second)> Pairs { get; } = [];

    /// <summary>By robot, the bodies that it can touch.</summary>
    public List<int>[] Neighbours { get; }

    /// <summary>A body claims all within some range of a fixed core: a robot's base, or a fixture's own segment.</summary>
    private void FindPairs(double beyondMm)
    {
        var longestRangeMm = Enumerable.Range(0, Arms.Length).Max(RangeMm);
        var bases = new PointGrid(Arms.Select(arm => arm.BaseMm), 2 * longestRangeMm);
        var near = new List<int>();
        for (var body = 0; body < Bodies; body++)
        {
            var core = IsRobot(body) ? new Segment(Arms[body].BaseMm, Arms[body].BaseMm) : StartOf(body);
            var rangeMm = RangeMm(body) + beyondMm;
            var halfCoreMm = core.From.DistanceTo(core.To) / 2;
            bases.FindWithin(Vec2.Lerp(core.From, core.To, 0.5), halfCoreMm + rangeMm + longestRangeMm, near);
            foreach (var robot in near)
            {
                if (robot >= body || core.DistanceTo(Arms[robot].BaseMm) >= rangeMm + RangeMm(robot))
                    continue;

                Pairs.Add((robot, body));
                AddNeighbour(robot, body);
                if (IsRobot(body))
                    AddNeighbour(body, robot);
            }
        }
    }

    private double RangeMm(int body) => (IsRobot(body) ? Arms[body].ReachMm : 0) + BerthMm(body);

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
