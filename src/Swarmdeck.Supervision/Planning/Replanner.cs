using Swarmdeck.Core.Planning;
using Swarmdeck.Supervision.Routes;

namespace Swarmdeck.Supervision.Planning;

/// <summary>The way that each robot takes, and when it starts each leg of it.</summary>
public sealed record Schedule(IReadOnlyList<IRoute> Routes, IReadOnlyList<double[]> StartsS)
{
    public double MakespanS => FinishesS.DefaultIfEmpty().Max();

    internal IEnumerable<double> FinishesS =>
        Routes.Zip(StartsS, (route, starts) => starts.Length == 0 ? 0 : starts[^1] + route.Legs[^1].DurationS);
}

/// <summary>
/// The paper's scheduler (algorithm 8). It takes the conflicts in turn, sends some of each one's robots round the zone, and keeps the
/// change if that beats waiting. It returns the best valid schedule, where the algorithm as printed returns the last desired one.
/// </summary>
internal sealed class Replanner(IScheduler scheduler, int operators, double overheadS, Allowance allowance)
{
    /// <summary>Each trial is a whole schedule, so this bounds the time that re-planning takes.</summary>
    public const int MostTrials = 200;

    /// <summary>The earliest are looked at first, since a change there moves all that follows.</summary>
    private const int MostConflicts = 500;
    private const double Rounding = 1e-6;

    /// <summary>What is left of a time limit is for the last, thorough schedule.</summary>
    private const double TrialShare = 0.6;

    private int trials;

    private bool HasHastyMethod => scheduler.Hasty != scheduler;

    public Schedule? Run(IReadOnlyList<IRoute> routes)
    {
        if (routes.All(route => route is FixedRoute))
            return Solve(routes, scheduler, allowance.Remainder);

        var current = Try(routes);
        while (current is not null && Improve(current) is { } better)
            current = better;
        if (!HasHastyMethod)
            return current;
        var last = Solve(current?.Routes ?? routes, scheduler, allowance.Remainder);
        return last is null || current?.MakespanS < last.MakespanS ? current : last;
    }

    /// <summary>
    /// Sooner done, or as soon with less time on the way in all: two robots may each need a detour before the last is earlier.
    /// </summary>
    private static bool Beats(Schedule one, Schedule other)
    {
        if (one.MakespanS < other.MakespanS - Rounding)
            return true;
        return one.MakespanS <= other.MakespanS && one.FinishesS.Sum() < other.FinishesS.Sum() - Rounding;
    }

    private static double LengthS(IRoute route) => route.Legs.Sum(leg => leg.DurationS);

    private Schedule? Improve(Schedule current)
    {
        var tried = new HashSet<string>();
        foreach (var detour in Conflicts(current).Take(MostConflicts).SelectMany(involved => scheduler.Detours(involved, operators)))
        {
            allowance.ThrowIfCancelled();
            if (trials >= MostTrials || allowance.SpentShare >= TrialShare)
                return null;
            if (!tried.Add(string.Join(' ', detour)))
                continue;

            var routes = current.Routes.ToArray();
            foreach (var (robot, denied) in detour)
                routes[robot] = routes[robot].Avoiding(denied) ?? routes[robot];

            // Line 12: routes that take longer than the present schedule even without a wait need no scheduling.
            var promising = !routes.SequenceEqual(current.Routes) && routes.Max(LengthS) <= current.MakespanS;
            if (promising && Try(routes) is { } other && Beats(other, current))
                return other;
        }

        return null;
    }

    /// <summary>
    /// FirstObstacle and those after it: each time that a robot is held at a zone, all who have or want an operator then.
    /// </summary>
    private IEnumerable<Claim[]> Conflicts(Schedule schedule)
    {
        var needs = NeedsOf(schedule);
        var held = needs.Where(need => need.StartS > need.ArrivalS + Rounding).OrderBy(need => need.ArrivalS);
        return held.Select(need => InvolvedAt(need.StartS));

        Claim[] InvolvedAt(double timeS)
        {
            var involved = needs.Where(need => need.ArrivalS < timeS && need.ReleaseS > timeS - Rounding);
            return [.. involved.Select(need => need.Claim).OrderBy(claim => LengthS(schedule.Routes[claim.Robot]))];
        }
    }

    private List<Need> NeedsOf(Schedule schedule)
    {
        var needs = new List<Need>();
        foreach (var (robot, route) in schedule.Routes.Index())
        {
            // The route's own clock leaves out the waits.
            var clockS = 0.0;
            var arrivalS = 0.0;
            foreach (var (leg, startS) in route.Legs.Zip(schedule.StartsS[robot]))
            {
                var denied = new Interval(clockS, clockS + Math.Max(leg.DurationS, startS - arrivalS));
                if (leg.Supervised)
                    needs.Add(new Need(new Claim(robot, denied), arrivalS, startS, ReleaseS: startS + leg.DurationS + overheadS));
                clockS += leg.DurationS;
                arrivalS = startS + leg.DurationS;
            }
        }

        return needs;
    }

    private Schedule? Try(IReadOnlyList<IRoute> routes)
    {
        trials++;

        // A hasty method has its own small measure of work, and would otherwise spend all the time on one trial.
        var budget = HasHastyMethod ? allowance.Remainder with { TimeLimit = null } : allowance.Remainder;
        return Solve(routes, scheduler.Hasty, budget);
    }

    private Schedule? Solve(IReadOnlyList<IRoute> routes, IScheduler method, PlanningBudget budget)
    {
        var shop = new JobShop([.. routes.Select(route => route.Legs)], operators, overheadS);
        if (method.Order(shop, new Allowance(budget)) is not { } order)
            return null;
        return new Schedule(routes, shop.LegStartsS(Dispatcher.After(shop, order).StartsS));
    }

    /// <summary>A supervised leg as scheduled: when its robot gets there, goes in, and frees its operator.</summary>
    private readonly record struct Need(Claim Claim, double ArrivalS, double StartS, double ReleaseS);
}
