using Swarmdeck.Supervision.Model;

namespace Swarmdeck.Supervision.Planning;

/// <summary>
/// The problem as chains of jobs on identical machines. A job is a supervised leg, and holds an operator for that leg, the hand-over
/// and the margin. Moving every hold later by the hand-over changes no overlap, so here a hold begins when its leg does.
/// </summary>
internal sealed class JobShop
{
    private const double Rounding = 1e-9;

    /// <param name="overheadS">The hand-over and the margin.</param>
    public JobShop(IReadOnlyList<IReadOnlyList<Leg>> legs, int operators, double overheadS)
    {
        var holds = new List<double>();
        var gaps = new List<double>();
        Legs = legs;
        OverheadS = overheadS;
        FirstJob = new int[legs.Count + 1];
        HeadS = new double[legs.Count];
        for (var robot = 0; robot < legs.Count; robot++)
        {
            foreach (var leg in legs[robot])
            {
                if (leg.Supervised)
                {
                    holds.Add(leg.DurationS + overheadS);
                    gaps.Add(-overheadS);
                }
                else if (holds.Count > FirstJob[robot])
                {
                    gaps[^1] += leg.DurationS;
                }
                else
                {
                    HeadS[robot] += leg.DurationS;
                }
            }

            if (holds.Count > FirstJob[robot])
                gaps[^1] += overheadS;
            FirstJob[robot + 1] = holds.Count;
        }

        HoldS = [.. holds];
        GapS = [.. gaps];
        Operators = Math.Clamp(holds.Count, 1, operators);
    }

    public IReadOnlyList<IReadOnlyList<Leg>> Legs { get; }

    public int Operators { get; }

    public double OverheadS { get; }

    /// <summary>Robot r has the jobs from FirstJob[r] up to FirstJob[r + 1].</summary>
    public int[] FirstJob { get; }

    /// <summary>How long each robot runs before its first job.</summary>
    public double[] HeadS { get; }

    public double[] HoldS { get; }

    /// <summary>
    /// From the end of a hold to the robot's next job, which may be negative. After its last job, to its finish plus the overhead:
    /// every finish is late by that constant, which makes the problem the same when time runs backwards.
    /// </summary>
    public double[] GapS { get; }

    public int Robots => HeadS.Length;

    public int Jobs => HoldS.Length;

    /// <summary>The robot of each job. Any shuffle of it is an order in which jobs can be given out.</summary>
    public int[] Owners() =>
        [.. Enumerable.Range(0, Robots).SelectMany(robot => Enumerable.Repeat(robot, FirstJob[robot + 1] - FirstJob[robot]))];

    public JobShop Reversed() => new([.. Legs.Select(legs => (IReadOnlyList<Leg>)[.. legs.Reverse()])], Operators, OverheadS);

    /// <summary>From the start of each job to its robot's finish, without waiting.</summary>
    public double[] RemainingS()
    {
        var remaining = new double[Jobs];
        for (var robot = 0; robot < Robots; robot++)
        {
            var afterS = 0.0;
            for (var job = FirstJob[robot + 1] - 1; job >= FirstJob[robot]; job--)
            {
                remaining[job] = HoldS[job] + GapS[job] + afterS;
                afterS = remaining[job];
            }
        }

        return remaining;
    }

    /// <summary>
    /// No schedule ends sooner, overhead included: not before the longest robot, nor before k operators have waited for the k earliest
    /// jobs, done all the work and been followed by the k shortest tails, for whichever k is best.
    /// </summary>
    public double LowerBoundS()
    {
        var longest = Legs.Select(legs => legs.Sum(leg => leg.DurationS)).DefaultIfEmpty().Max() + OverheadS;
        if (Jobs == 0)
            return longest;

        var remaining = RemainingS();
        var owners = Owners();
        var heads = owners.Select((robot, job) => HeadS[robot] + remaining[FirstJob[robot]] - remaining[job]).Order();
        var tails = remaining.Select((rest, job) => rest - HoldS[job]).Order();
        var work = HoldS.Sum();
        var shared = double.PositiveInfinity;
        foreach (var (index, (head, tail)) in heads.Zip(tails).Take(Operators).Index())
        {
            work += head + tail;
            shared = Math.Min(shared, work / (index + 1));
        }

        // Where all times are whole seconds, so is the optimum.
        var isWhole = double.IsInteger(OverheadS) && Legs.All(legs => legs.All(leg => double.IsInteger(leg.DurationS)));
        return Math.Max(longest, isWhole ? Math.Ceiling(shared - Rounding) : shared);
    }

    /// <summary>Unsupervised legs start as soon as they can, so a robot that must wait does so at the edge of the zone.</summary>
    public double[][] LegStartsS(double[] jobStartsS)
    {
        var starts = new double[Robots][];
        var job = 0;
        for (var robot = 0; robot < Robots; robot++)
        {
            var freeS = 0.0;
            starts[robot] = new double[Legs[robot].Count];
            foreach (var (index, leg) in Legs[robot].Index())
            {
                if (leg.Supervised)
                {
                    freeS = Math.Max(freeS, jobStartsS[job]);
                    job++;
                }
                starts[robot][index] = freeS;
                freeS += leg.DurationS;
            }
        }

        return starts;
    }
}
