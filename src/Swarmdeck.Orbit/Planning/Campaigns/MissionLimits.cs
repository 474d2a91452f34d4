using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>One arrival of a mission that is being planned.</summary>
/// <param name="Target">An index of the candidates.</param>
internal readonly record struct Call(int Target, double TimeS);

/// <summary>A campaign's options as the searches use them: in seconds from the start, and as limits on arrivals.</summary>
internal sealed class MissionLimits
{
    public const double DayS = 86_400;

    /// <summary>A coast needs some revolutions in which to match the target's phase.</summary>
    private const double ShortestCoastDays = 1;

    private readonly CampaignCraft? craft;

    /// <summary>A mission that spends less keeps its budget of mass, whatever its legs.</summary>
    private readonly double safeMPerS;

    /// <exception cref="InputException">The options contradict one another.</exception>
    public MissionLimits(CampaignOptions options)
    {
        Check(options);
        craft = options.Craft;
        var windowDays = options.Split?.WindowDays ?? options.DurationDays;
        StayS = options.StayDays * DayS;
        ShortestGapS = StayS + ShortestCoastDays * DayS;
        LastArrivalS = windowDays * DayS - StayS;
        LongestSpanS = Math.Min(options.DurationDays * DayS - StayS, LastArrivalS);
        LongestGapS = Math.Max(ShortestGapS, Math.Min(LongestSpanS, options.MaxGapDays * DayS ?? double.MaxValue));
        BetweenMissionsS = StayS + options.Split?.PauseDays * DayS;
        MostObjects = Math.Min(options.Order?.Count ?? options.Capacity, 1 + (int)(LongestSpanS / ShortestGapS));
        FloorKm = Earth.RadiusKm + options.LowestAltitudeKm;
        MostMPerS = Math.Min(options.MaxDeltaVMPerS ?? double.MaxValue, ReachMPerS(craft, kits: 0));
        safeMPerS = ReachMPerS(craft, MostObjects);
    }

    public double StayS { get; }

    /// <summary>From one arrival to the next.</summary>
    public double ShortestGapS { get; }

    /// <inheritdoc cref="ShortestGapS"/>
    public double LongestGapS { get; }

    /// <summary>From a mission's first arrival to its last.</summary>
    public double LongestSpanS { get; }

    /// <summary>Of any mission.</summary>
    public double LastArrivalS { get; }

    /// <summary>From one mission's last arrival to the next one's first; null where missions may fly at once.</summary>
    public double? BetweenMissionsS { get; }

    /// <summary>The most that the capacity and the duration allow one mission.</summary>
    public int MostObjects { get; }

    /// <summary>The least distance of a perigee from the Earth's centre.</summary>
    public double FloorKm { get; }

    /// <summary>No mission can spend more. With kits aboard, a budget of mass allows somewhat less.</summary>
    public double MostMPerS { get; }

    public bool HasBudget => MostMPerS < double.MaxValue;

    /// <summary>About how much less a mission would have to spend to keep its budgets; 0 if it does.</summary>
    public double ExcessMPerS(ReadOnlySpan<double> legsMPerS, double totalMPerS)
    {
        var excessMPerS = Math.Max(0, totalMPerS - MostMPerS);
        if (craft is null || totalMPerS < safeMPerS || excessMPerS > MostMPerS)
            return excessMPerS;

        var (launchKg, propellantKg) = craft.MassesFor(legsMPerS);
        var overKg = Math.Max(propellantKg - craft.MaxPropellantKg ?? 0, launchKg - craft.MaxLaunchMassKg ?? 0);
        return overKg > 0 ? Math.Max(excessMPerS, craft.ExhaustMPerS() * Math.Log(launchKg / (launchKg - overKg))) : excessMPerS;
    }

    /// <summary>The delta-v of a craft that carries some kits to the end.</summary>
    private static double ReachMPerS(CampaignCraft? craft, int kits)
    {
        if (craft is null or { MaxPropellantKg: null, MaxLaunchMassKg: null })
            return double.MaxValue;

        var endKg = craft.DryMassKg + kits * craft.KitMassKg;
        var launchKg = Math.Min(endKg + craft.MaxPropellantKg ?? double.MaxValue, craft.MaxLaunchMassKg ?? double.MaxValue);
        return craft.ExhaustMPerS() * Math.Log(launchKg / endKg);
    }

    private static void Check(CampaignOptions options)
    {
        DeclaredLimits.Check(options);
        Require.InRange(options.StayDays, 0, Math.Min(options.DurationDays, options.Split?.WindowDays ?? double.MaxValue), "stayDays");
        if (options.MaxGapDays < options.StayDays + ShortestCoastDays)
            throw new InputException($"maxGapDays must be at least {options.StayDays + ShortestCoastDays}: the stay, and a day to coast.");
        if (options.Craft is { } craft && craft.MaxLaunchMassKg < craft.DryMassKg + craft.KitMassKg)
            throw new InputException($"craft.maxLaunchMassKg must be at least {craft.DryMassKg + craft.KitMassKg}: the craft and one kit.");

        object?[] choices = [options.Split, options.Order, options.FirstId];
        if (choices.Count(choice => choice is not null) > 1)
            throw new InputException("Give at most one of split, order and firstId.");
        if (options.Method == OrbitMethods.Greedy && (options.Split is not null || options.Order is not null))
            throw new InputException("The method greedy goes with neither split nor order.");
    }
}
