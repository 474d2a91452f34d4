using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Planning.Scheduling;

/// <summary>Says why a job went to its vehicle, by trying it on each of the others.</summary>
internal sealed class Explainer(Schedule schedule, IReadOnlyList<string> vehicleNames)
{
    private readonly Inserter inserter = new(schedule, new Random(0));

    public string Explain(int job)
    {
        if (schedule.TourOf[job] is not { } own)
            return "No robot has the charge or the room to do this and reach a charger. It waits for one that has.";
        var name = vehicleNames[own.Index];
        if (schedule.Problem.Jobs[job].IsAboard)
            return $"{name} has it aboard.";

        var chosen = schedule.Total();
        if (BestRival(job, own) is not { } rival)
            return $"{name} is the only robot with the capabilities, room and charge to fit it in.";

        var rivalName = vehicleNames[rival.Tour.Index];
        if (rival.Total.Deciding(chosen, schedule.Problem.Criteria) is not { } criterion || rival.Total[criterion] <= chosen[criterion])
            return $"{name} had the best place for it when it was scheduled; {rivalName} would do as well.";
        return $"{name} does it best: with {rivalName}, the next choice, {Loss(criterion, rival.Total[criterion] - chosen[criterion])}.";
    }

    /// <summary>The other tour that would do the job best, and the schedule's score with it. The schedule is left as it was.</summary>
    private (Tour Tour, Score Total)? BestRival(int job, Tour own)
    {
        (Tour Tour, Score Total)? best = null;
        schedule.Change(own, Array.FindAll(own.Stops, stop => Stop.JobOf(stop) != job));
        foreach (var other in schedule.Tours)
        {
            var before = other.Stops;
            if (other == own || !inserter.TryInsert(job, mayOpen: true, only: other))
                continue;

            var total = schedule.Total();
            if (best is null || total.Beats(best.Value.Total, schedule.Problem.Criteria))
                best = (other, total);
            schedule.Change(other, before);
        }
        schedule.Undo();
        return best;
    }

    private static string Loss(DeliveryCriterion criterion, double more) => criterion switch
    {
        DeliveryCriterion.Priority or DeliveryCriterion.Deadlines => "a deadline would be missed",
        DeliveryCriterion.Vehicles => "one more robot would be in use",
        DeliveryCriterion.Waiting => $"deliveries would wait {more:0.#} s longer in all, weighted by priority",
        DeliveryCriterion.Finish => $"the last delivery would be {more:0.#} s later",
        _ => $"robots would drive {more:0.#} m further",
    };
}
