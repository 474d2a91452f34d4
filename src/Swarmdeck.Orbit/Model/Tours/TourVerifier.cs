using Swarmdeck.Contracts;

namespace Swarmdeck.Orbit.Model.Tours;

/// <summary>Checks a tour against its problem. Obstacles are the business of the safety gate, which sees each move.</summary>
internal static class TourVerifier
{
    /// <summary>The share by which rounding may take a tour past a limit.</summary>
    private const double Slack = 1e-6;

    public static Verdict Verify(TourProblem problem, Tour tour)
    {
        var waiting = problem.Targets.ToDictionary(target => target.Id, target => target.Orbit);
        var faults = new List<string>();
        var atM = problem.StartM;
        var timeS = 0.0;
        var aboard = problem.Aboard;
        var cost = 0.0;
        foreach (var (index, stop) in tour.Stops.Index())
        {
            var place = $"Stop {index + 1}";
            var toM = problem.DropM;
            var durationS = stop.TimeS - timeS;
            if (stop.TargetId is null)
            {
                aboard = 0;
            }
            else if (waiting.Remove(stop.TargetId, out var orbit))
            {
                toM = orbit.At(stop.TimeS);
                aboard++;
            }
            else
            {
                faults.Add($"{place} picks up '{stop.TargetId}', which is no target or is already taken.");
            }

            var distanceM = atM.DistanceTo(toM);
            if (aboard > problem.Capacity)
                faults.Add($"{place} puts {aboard} targets aboard, and there is room for {problem.Capacity}.");
            if (!(durationS >= problem.ShortestLegS * (1 - Slack)))
                faults.Add($"{place} comes {durationS:0.##} s after the one before, and a leg takes at least {problem.ShortestLegS} s.");
            else if (distanceM / durationS > problem.MaxSpeedMPerS * (1 + Slack))
                faults.Add($"{place} needs {distanceM / durationS:0.#} m/s, over the limit of {problem.MaxSpeedMPerS}.");

            cost += problem.CostOf(distanceM, durationS);
            atM = toM;
            timeS = stop.TimeS;
        }

        if (timeS > problem.HorizonS * (1 + Slack))
            faults.Add($"The tour ends at {timeS:0.#} s, after the horizon of {problem.HorizonS} s.");
        if (aboard > 0 && tour.Stops.Count > 0)
            faults.Add("The tour does not end at the drop point.");
        if (faults.Count == 0 && tour.Cost is { } claimed && Math.Abs(claimed - cost) > Slack * (1 + cost))
            faults.Add($"The tour claims a cost of {claimed}, and its legs add up to {cost}.");
        return new Verdict(faults, [.. waiting.Keys], timeS);
    }
}
