using System.Runtime.CompilerServices;
using Swarmdeck.Core.Planning;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>Some missions, with their delta-v and how far they are over their budgets, each in all.</summary>
internal sealed record Schedule(Call[][] Missions, double DeltaVMPerS, double ExcessMPerS);

/// <summary>How long and how hot one annealing is. A temperature is the rise in delta-v that is taken one time in e.</summary>
internal readonly record struct Cooling(long Moves, double FirstMPerS, double LastMPerS);

/// <summary>
/// Simulated annealing over the objects, the order and the dates of a fixed number of missions at once. The limits of time always hold.
/// A budget may be broken on the way, at a price that rises as the search cools.
/// </summary>
internal sealed class MissionAnnealer(LegPrices prices, MissionLimits limits, SplitMixRandom random, Allowance allowance)
{
    // What each m/s over a budget costs, at the first temperature and at the last.
    private const double FirstPenalty = 0.5;
    private const double LastPenalty = 10;

    /// <summary>The temperature falls, and the allowance is looked at, in this many steps.</summary>
    private const int Stages = 200;

    private const int Unvisited = -1;

    private readonly MissionMoves moves = new(limits, random);

    /// <summary>
    /// By target: its mission, and the leg by which that reaches it, which spares pricing the legs that a move leaves alone.
    /// </summary>
    private readonly int[] missionOf = new int[prices.Targets];

    private readonly (Call From, double TimeS, double MPerS)[] legTo = new (Call, double, double)[prices.Targets];

    // A move changes at most two missions, and works on copies of them.
    private readonly Trial one = new(limits.MostObjects);
    private readonly Trial other = new(limits.MostObjects);

    private List<Call>[] missions = [];
    private (double MPerS, double ExcessMPerS)[] costs = [];
    private LegPrice price = prices.Quick;

    /// <summary>Whether the first arrival is at time 0, as that of a campaign that is not split must be.</summary>
    public bool BeginsAtStart { get; init; }

    /// <summary>The object at which every mission must begin, if there is one.</summary>
    public int? First { get; init; }

    /// <summary>The schedule that is least over its budgets, and of those the cheapest, that was met on the way from a given one.</summary>
    /// <param name="start">Within the limits of time; in order of time, where missions may not fly at once.</param>
    public Schedule Anneal(Call[][] start, Cooling cooling, LegPrice legPrice)
    {
        Begin(start, legPrice);
        var best = Snapshot();
        for (var stage = 0; stage < Stages && !allowance.IsSpent(); stage++)
        {
            var share = stage / (Stages - 1.0);
            var temperature = cooling.FirstMPerS * Math.Pow(cooling.LastMPerS / cooling.FirstMPerS, share);
            var penalty = FirstPenalty * Math.Pow(LastPenalty / FirstPenalty, share);
            for (var move = 0; move < cooling.Moves / Stages; move++)
            {
                if (TryMove(temperature, penalty) && Totals().CompareTo((best.ExcessMPerS, best.DeltaVMPerS)) < 0)
                    best = Snapshot();
            }
        }

        return best;
    }

    private void Begin(Call[][] start, LegPrice legPrice)
    {
        price = legPrice;
        missions = Array.ConvertAll(start, _ => new List<Call>());
        costs = new (double, double)[start.Length];
        Array.Fill(missionOf, Unvisited);
        Array.Fill(legTo, (default, double.NaN, 0));
        for (var mission = 0; mission < start.Length; mission++)
        {
            one.Load(mission, [.. start[mission]]);
            Price(one);
            Commit(one);
        }
    }

    private (double ExcessMPerS, double MPerS) Totals()
    {
        var excessMPerS = 0.0;
        var totalMPerS = 0.0;
        foreach (var cost in costs)
        {
            excessMPerS += cost.ExcessMPerS;
            totalMPerS += cost.MPerS;
        }

        return (excessMPerS, totalMPerS);
    }

    private Schedule Snapshot()
    {
        var (excessMPerS, totalMPerS) = Totals();
        return new Schedule(Array.ConvertAll(missions, mission => mission.ToArray()), totalMPerS, excessMPerS);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryMove(double temperature, double penalty)
    {
        var mission = random.Below(missions.Length);
        one.Load(mission, missions[mission]);
        other.Mission = Unvisited;
        Propose();
        var changesTwo = other.Mission != Unvisited;
        if (!TryMend(one) || (changesTwo && !(TryMend(other) && KeepApart())))
            return false;

        var rise = RiseOf(one, penalty) + (changesTwo ? RiseOf(other, penalty) : 0);
        if (rise > 0 && random.Share() >= Math.Exp(-rise / temperature))
            return false;

        // An object that the move took out is in no mission, unless the other one takes it in.
        foreach (var call in missions[mission])
            missionOf[call.Target] = Unvisited;
        Commit(one);
        if (changesTwo)
            Commit(other);
        return true;
    }

    /// <summary>The shares of the sorts of move are rough: the result hardly depends on them.</summary>
    private void Propose()
    {
        switch (random.Share())
        {
            case < 0.25:
                moves.Shift(one.Calls);
                break;
            case < 0.45:
                moves.Reorder(one.Calls);
                break;
            default:
                BringNeighbour();
                break;
        }
    }

    /// <summary>Brings an object that is near one of the arrivals next to it, in addition to what is there or in its place.</summary>
    private void BringNeighbour()
    {
        var calls = one.Calls;
        var at = random.Below(calls.Count);
        var target = prices.DrawNeighbour(calls[at], random);
        var home = missionOf[target];
        if (home != Unvisited && home != one.Mission)
            other.Load(home, missions[home]);

        // The count of a lone mission stays as it is, so an unvisited object comes in for one that goes.
        var source = home == Unvisited || home == one.Mission ? calls : other.Calls;
        var from = home == Unvisited ? random.Below(calls.Count) : PlaceOf(target, source);
        var sort = random.Share();
        if (sort < 0.5)
        {
            var place = Math.Clamp(at + random.Below(3) - 1, 0, calls.Count - 1);
            if (home != Unvisited)
                source[from] = source[from] with { Target = calls[place].Target };
            calls[place] = calls[place] with { Target = target };
        }
        else if (sort < 0.55 && source != calls && limits.BetweenMissionsS is null)
        {
            MissionMoves.TradeTails(calls, source, calls[at].TimeS);
        }
        else
        {
            var place = at + random.Below(2);
            moves.Insert(calls, place, target);
            source.RemoveAt(source == calls && from >= place ? from + 1 : from);
        }
    }

    private static int PlaceOf(int target, List<Call> calls)
    {
        var at = 0;
        while (calls[at].Target != target)
            at++;
        return at;
    }

    private bool TryMend(Trial trial)
    {
        var earliestS = 0.0;
        var latestS = limits.LastArrivalS;
        if (limits.BetweenMissionsS is { } betweenS)
        {
            earliestS = trial.Mission > 0 ? missions[trial.Mission - 1][^1].TimeS + betweenS : earliestS;
            latestS = trial.Mission + 1 < missions.Length ? missions[trial.Mission + 1][0].TimeS - betweenS : latestS;
        }

        return moves.TryMend(trial.Calls, earliestS, BeginsAtStart ? 0 : latestS, latestS)
            && (First is null || trial.Calls[0].Target == First);
    }

    /// <summary>Each was mended against the other as it was, so both may have grown into the same pause.</summary>
    private bool KeepApart()
    {
        var (earlier, later) = one.Mission < other.Mission ? (one, other) : (other, one);
        return !(later.Calls[0].TimeS - earlier.Calls[^1].TimeS < limits.BetweenMissionsS);
    }

    private double RiseOf(Trial trial, double penalty)
    {
        Price(trial);
        var before = costs[trial.Mission];
        return trial.MPerS - before.MPerS + penalty * (trial.ExcessMPerS - before.ExcessMPerS);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Price(Trial trial)
    {
        var calls = trial.Calls;
        trial.MPerS = 0;
        for (var at = 1; at < calls.Count; at++)
        {
            var from = calls[at - 1];
            var to = calls[at];
            ref readonly var known = ref legTo[to.Target];
            var isKnown = known.TimeS == to.TimeS && known.From.Target == from.Target && known.From.TimeS == from.TimeS;
            trial.LegsMPerS[at - 1] = isKnown ? known.MPerS : price(from, to);
            trial.MPerS += trial.LegsMPerS[at - 1];
        }

        trial.ExcessMPerS = limits.ExcessMPerS(trial.LegsMPerS.AsSpan(0, calls.Count - 1), trial.MPerS);
    }

    private void Commit(Trial trial)
    {
        var calls = trial.Calls;
        missions[trial.Mission].Clear();
        missions[trial.Mission].AddRange(calls);
        costs[trial.Mission] = (trial.MPerS, trial.ExcessMPerS);
        for (var at = 0; at < calls.Count; at++)
        {
            missionOf[calls[at].Target] = trial.Mission;
            if (at > 0)
                legTo[calls[at].Target] = (calls[at - 1], calls[at].TimeS, trial.LegsMPerS[at - 1]);
        }
    }

    /// <summary>One mission as a move would leave it.</summary>
    private sealed class Trial(int mostObjects)
    {
        public int Mission { get; set; }

        public List<Call> Calls { get; } = [];

        public double[] LegsMPerS { get; } = new double[mostObjects];

        public double MPerS { get; set; }

        public double ExcessMPerS { get; set; }

        public void Load(int mission, List<Call> calls)
        {
            Mission = mission;
            Calls.Clear();
            Calls.AddRange(calls);
        }
    }
}
