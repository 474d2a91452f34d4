using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>How a tour or a whole schedule does by every criterion; less is better.</summary>
internal record struct Tally
{
    private const double Negligible = 1e-7;

    /// <summary>The weight of the jobs that no vehicle takes.</summary>
    public double Unserved;

    /// <summary>Deliveries on the wrong side of a job of unknown length.</summary>
    public int Disorder;

    public double MissedWeight;
    public int Missed;
    public int Vehicles;
    public double WaitingS;
    public double FinishS;
    public double DistanceM;

    public readonly double this[DeliveryCriterion criterion] => criterion switch
    {
        DeliveryCriterion.Priority => MissedWeight,
        DeliveryCriterion.Deadlines => Missed,
        DeliveryCriterion.Vehicles => Vehicles,
        DeliveryCriterion.Waiting => WaitingS,
        DeliveryCriterion.Finish => FinishS,
        _ => DistanceM,
    };

    public static bool IsCount(DeliveryCriterion criterion) => criterion <= DeliveryCriterion.Vehicles;

    public void Add(in Tally other)
    {
        Disorder += other.Disorder;
        MissedWeight += other.MissedWeight;
        Missed += other.Missed;
        Vehicles += other.Vehicles;
        WaitingS += other.WaitingS;
        FinishS = Math.Max(FinishS, other.FinishS);
        DistanceM += other.DistanceM;
    }

    /// <summary>The first criterion by which the two differ.</summary>
    public readonly DeliveryCriterion? Deciding(in Tally other, DeliveryCriterion[] criteria)
    {
        foreach (var criterion in criteria)
        {
            if (Math.Abs(this[criterion] - other[criterion]) > Negligible)
                return criterion;
        }

        return null;
    }

    /// <param name="allowance">How much worse this may be by a criterion that is no count, and still win.</param>
    public readonly bool Beats(in Tally other, DeliveryCriterion[] criteria, double allowance = 0)
    {
        if (Unserved != other.Unserved)
            return Unserved < other.Unserved;
        if (Disorder != other.Disorder)
            return Disorder < other.Disorder;
        return Deciding(other, criteria) is { } criterion && this[criterion] < other[criterion] + (IsCount(criterion) ? 0 : allowance);
    }
}
