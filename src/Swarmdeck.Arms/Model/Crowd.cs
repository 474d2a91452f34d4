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
        var reachMm = Arms.Max(arm => arm.ReachMm);
        var found = new List<int>();
        var bases = new PointGrid(Arms.Select(arm => arm.BaseMm), 2 * reachMm);
        for (var body = 0; body < Bodies; body++)
        {
            var core = body < Arms.Length ? new Segment(Arms[body].BaseMm, Arms[body].BaseMm) : StartOf(body);
            var rangeMm = (body < Arms.Length ? Arms[body].ReachMm : 0) + ClearanceMm(body) + beyondMm;
            bases.FindWithin(Vec2.Lerp(core.From, core.To, 0.5), core.From.DistanceTo(core.To) / 2 + rangeMm + reachMm, found);
            foreach (var robot in found)
            {
                if (robot >= body || core.DistanceTo(Arms[robot].BaseMm) >= rangeMm + Arms[robot].ReachMm)
                    continue;
                Pairs.Add((robot, body));
                Meet(robot, body);
                if (body < Arms.Length)
                    Meet(body, robot);
            }
        }
    }

    public ArmProblem Problem { get; }

    public Arm[] Arms { get; }

    public int Bodies => Arms.Length + keepOuts.Count;

    /// <summary>The first of each is a robot, and has the lower number.</summary>
    public List<(int First, int Second)> Pairs { get; } = [];

    /// <summary>By robot, the bodies that it can touch.</summary>
    public List<int>[] Neighbours { get; }

    public bool Moves(int body) => body < Arms.Length && !Problem.Robots[body].Disabled;

    /// <summary>How far a robot's beta arm must stay from this body's segment.</summary>
    public double ClearanceMm(int body) =>
        Problem.Geometry.BufferMm + (body < Arms.Length ? Problem.Geometry.BufferMm : keepOuts[body - Arms.Length].RadiusMm);

    public Segment StartOf(int body) => body < Arms.Length
        ? Arms[body].SegmentAt(Problem.Robots[body].StartDeg)
        : new Segment(keepOuts[body - Arms.Length].FromMm, keepOuts[body - Arms.Length].ToMm ?? keepOuts[body - Arms.Length].FromMm);

    public string NameOf(int body) =>
        body < Arms.Length ? $"robot {Problem.Robots[body].Id}" : $"keep-out {keepOuts[body - Arms.Length].Id}";

    private void Meet(int robot, int body)
    {
        Neighbours[robot].Add(body);
        if (Neighbours[robot].Count > MostNeighbours)
        {
            throw new InputException(
                $"More than {MostNeighbours} others are within reach of {NameOf(robot)}. Are all lengths in millimetres?");
        }
    }
}
