using System.Runtime.CompilerServices;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>A campaign so far, known by its last arrival.</summary>
/// <param name="Target">An index of <see cref="CampaignSpace.Targets"/>.</param>
internal sealed record Arrival(int Target, int Step, double DeltaVMPerS, Arrival? Before)
{
    public int Count { get; } = 1 + (Before?.Count ?? 0);

    public IEnumerable<Arrival> Path() => (Before?.Path() ?? []).Append(this);

    public bool HasVisited(int target) => Target == target || Before?.HasVisited(target) == true;
}

/// <summary>The objects that a campaign may visit, on a grid of arrival times, and what a leg between any two would cost.</summary>
internal sealed class CampaignSpace
{
    /// <summary>The targets tried from each. It bounds the time that a large catalogue takes, and may miss a cheap leg in one.</summary>
    private const int MostNeighbours = 600;

    // The grid of arrival times aims at this many steps, within these for one leg. A finer one finds cheaper legs, more slowly.
    private const int UsualSteps = 80;
    private const int FewestStepsPerLeg = 3;
    private const int MostStepsPerLeg = 8;

    private readonly Sample[][] samples;
    private readonly int[]?[] neighbours;
    private readonly double floorKm;
    private readonly int longestSteps;

    public CampaignSpace(IReadOnlyList<TrackedOrbit> targets, MissionLimits limits)
    {
        Targets = targets;
        StayS = limits.StayS;
        floorKm = limits.FloorKm;
        Legs = Math.Min(limits.MostObjects, targets.Count) - 1;
        StepsPerLeg = Math.Clamp(UsualSteps / Math.Max(1, Legs), FewestStepsPerLeg, MostStepsPerLeg);
        Steps = Legs * StepsPerLeg;
        StepS = Math.Min(limits.LongestSpanS, Legs * limits.LongestGapS) / Math.Max(1, Steps);
        FewestSteps = Legs == 0 ? 1 : Math.Min(StepsPerLeg, (int)Math.Ceiling(limits.ShortestGapS / StepS));
        longestSteps = Legs == 0 ? 1 : Math.Max(StepsPerLeg, (int)(limits.LongestGapS / StepS));
        samples = [.. targets.Select(SamplesOf)];
        neighbours = new int[targets.Count][];
    }

    public IReadOnlyList<TrackedOrbit> Targets { get; }

    /// <summary>The most that the capacity and the duration allow.</summary>
    public int Legs { get; }

    public int Steps { get; }

    public int StepsPerLeg { get; }

    /// <summary>From one arrival to the next.</summary>
    public int FewestSteps { get; }

    public double StepS { get; }

    public double StayS { get; }

    public Call[] CallsOf(Arrival end) => [.. end.Path().Select(arrival => new Call(arrival.Target, arrival.Step * StepS))];

    /// <summary>The targets nearest in size and inclination, which no drift brings any nearer.</summary>
    public int[] NeighboursOf(int target)
    {
        if (neighbours[target] is { } known)
            return known;
        var from = samples[target][Steps / 2];
        var others = Enumerable.Range(0, Targets.Count).Where(other => other != target);
        int[] nearest = [.. others.OrderBy(Gap).Take(MostNeighbours)];
        neighbours[target] = nearest;
        return nearest;

        double Gap(int other)
        {
            var to = samples[other][Steps / 2];
            return double.Hypot(to.Inclination - from.Inclination, to.AxisKm / from.AxisKm / 2 - 0.5);
        }
    }

    /// <summary>
    /// Offers each leg from an arrival, of at most so many steps, that ends under the bar for its step. The receiver may lower the bars.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extend(Arrival from, int mostSteps, double[] barMPerS, Action<Arrival> offer)
    {
        var own = samples[from.Target];
        if (Targets[from.Target].MeanAt(from.Step * StepS) is not { } orbit)
            return;

        var speed = orbit.SpeedMPerS;
        var sinI = Math.Sin(orbit.Inclination);
        var nodeRate = new Sgp4(orbit, bstar: 0).Rates.Node;
        var levers = DriftEstimate.LeversOf(orbit, nodeRate);
        var perKm = speed / (2 * orbit.AxisKm);
        var last = Math.Min(Steps, from.Step + Math.Min(mostSteps, longestSteps));
        foreach (var target in NeighboursOf(from.Target))
        {
            if (from.HasVisited(target))
                continue;
            var other = samples[target];
            for (var step = from.Step + FewestSteps; step <= last; step++)
            {
                // Each change is written as the delta-v that would make it. They add as squares, which gives a quick lower bound.
                ref readonly var to = ref other[step];
                var size = perKm * (to.AxisKm - orbit.AxisKm);
                var tilt = speed * (to.Inclination - orbit.Inclination);
                var ex = to.Ex - own[step].Ex;
                var ey = to.Ey - own[step].Ey;
                var room = barMPerS[step] - from.DeltaVMPerS;

                // Changing the eccentricity by e takes v e / 2, of which each manoeuvre does half.
                var shape2 = speed * speed * (ex * ex + ey * ey) / 16;
                if (room <= 0 || !(size * size + tilt * tilt + 4 * shape2 < room * room))
                    continue;

                var elapsedS = (step - from.Step) * StepS;
                var gap = to.Node - orbit.Node - nodeRate * elapsedS;
                gap -= Math.Tau * Math.Round(gap * (1 / Math.Tau));
                var coastS = elapsedS - StayS;
                var driftEccentricity = (orbit.Eccentricity + Math.Sqrt(to.Ex * to.Ex + to.Ey * to.Ey)) / 2;
                var leastSize = DriftEstimate.SizeAtFloor(floorKm, driftEccentricity, orbit.AxisKm, speed);
                var first = new DriftEstimate(speed * sinI * gap, size, tilt, levers.Size * coastS, levers.Tilt * coastS, leastSize);
                var cost = first.CostOfBoth(size, tilt, shape2);
                if (cost < room)
                    offer(new Arrival(target, step, from.DeltaVMPerS + cost, from));
            }
        }
    }

    private Sample[] SamplesOf(TrackedOrbit target) =>
        [.. Enumerable.Range(0, Steps + 1).Select(step => Sample.Of(target.MeanAt(step * StepS)))];

    /// <summary>All NaN where the theory fails, so that no comparison lets it through.</summary>
    /// <param name="Ex">With <paramref name="Ey"/>, the eccentricity as a vector towards the perigee.</param>
    private readonly record struct Sample(double AxisKm, double Inclination, double Node, double Ex, double Ey)
    {
        public static Sample Of(MeanOrbit? orbit) => orbit is var (axisKm, e, inclination, node, perigee, _)
            ? new Sample(axisKm, inclination, node, e * Math.Cos(perigee), e * Math.Sin(perigee))
            : new Sample(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
    }
}
