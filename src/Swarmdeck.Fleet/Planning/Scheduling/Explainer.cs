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
        var criteria = schedule.Problem.Criteria;
        var chosen = schedule.Total();
        if (schedule.Problem.Jobs[job].Carrier != Job.NoCarrier)
            return $"{name} has it aboard.";

        (Tour Tour, Tally Total)? rival = null;
        var without = Array.FindAll(own.Stops, stop => stop >> 1 != job);
        schedule.Change(own, without);
        foreach (var other in schedule.Tours)
        {
            var stops = other.Stops;
            if (other == own || !inserter.TryInsert(job, mayOpen: true, other))
                continue;
            if (schedule.Total() is var total && (rival is null || total.Beats(rival.Value.Total, criteria)))
                rival = (other, total);
            schedule.Change(other, stops);
        }

        schedule.Undo();
        if (rival is not { } next)
            return $"{name} is the only robot with the capabilities, room and charge to fit it in.";
        var otherName = vehicleNames[next.Tour.Index];
        return next.Total.Deciding(chosen, criteria) is { } criterion && next.Total[criterion] - chosen[criterion] is > 0 and var more
            ? $"{name} does it best: with {otherName}, the next choice, {Loss(criterion, more)}."
            : $"{name} had the best place for it when it was scheduled; {otherName} would do as well.";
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
