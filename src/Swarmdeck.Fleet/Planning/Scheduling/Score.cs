using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>How a tour or a whole schedule does by every criterion; less is better.</summary>
internal record struct Score
{
    /// <summary>The same tours summed in another order differ by less than this.</summary>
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

    public static bool IsCount(DeliveryCriterion criterion) =>
        criterion is DeliveryCriterion.Priority or DeliveryCriterion.Deadlines or DeliveryCriterion.Vehicles;

    public void AddDelivery(Job job, double doneS, bool late)
    {
        WaitingS += doneS * job.WaitingWeight;
        if (!late)
            return;
        Missed++;
        MissedWeight += job.Weight;
    }

    public void Add(in Score other)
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
    public readonly DeliveryCriterion? Deciding(in Score other, DeliveryCriterion[] criteria)
    {
        foreach (var criterion in criteria)
        {
            if (Math.Abs(this[criterion] - other[criterion]) > Negligible)
                return criterion;
        }

        return null;
    }

    /// <param name="tolerance">How much worse this may be by a criterion that is no count, and still win.</param>
    public readonly bool Beats(in Score other, DeliveryCriterion[] criteria, double tolerance = 0)
    {
        if (Unserved != other.Unserved)
            return Unserved < other.Unserved;
        if (Disorder != other.Disorder)
            return Disorder < other.Disorder;
        if (Deciding(other, criteria) is not { } criterion)
            return false;
        return this[criterion] < other[criterion] + (IsCount(criterion) ? 0 : tolerance);
    }
}
