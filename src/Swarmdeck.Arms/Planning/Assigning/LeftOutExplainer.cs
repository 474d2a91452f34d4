using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <summary>Says why a target has no fibre in the first exposure of a seating.</summary>
internal sealed class LeftOutExplainer(Seating seating, ReachMap reach)
{
    private readonly double plateRadiusMm = reach.Crowd.Arms.Max(arm => arm.BaseMm.Length + arm.AlphaMm + arm.FibreMm.Length);

    public LeftOutTarget Explain(Candidate candidate, bool quotaFilled)
    {
        var (reason, detail) = candidate switch
        {
            _ when candidate.PositionMm.Length > plateRadiusMm => (LeftOutReason.OffPlate, "It is off the plate."),
            _ when quotaFilled => (LeftOutReason.QuotaFilled, "The quota of fibres for its role is filled."),
            { Seats.Length: 0 } => WhyNoSeat(candidate),
            _ => WhySeatsAreTaken(candidate),
        };
        return new LeftOutTarget(candidate.Target.Id, reason, detail);
    }

    private (LeftOutReason, string) WhyNoSeat(Candidate candidate)
    {
        var crowd = reach.Crowd;
        var inServiceFirst = candidate.Offered.OrderByDescending(seat => crowd.Moves(seat.Robot)).ToList();
        if (inServiceFirst.Count == 0 && reach.LackedFibre(candidate.PositionMm, candidate.Target.FibreType) is { } type)
            return (LeftOutReason.FibreType, $"It needs the {type} fibre, which no robot that could take it has.");
        if (inServiceFirst.Count == 0)
            return (LeftOutReason.OutOfReach, candidate.Target.RobotId is { } id ? $"No robot {id} reaches it." : "No robot reaches it.");

        var likeliest = inServiceFirst[0];
        if (!crowd.Moves(likeliest.Robot))
            return (LeftOutReason.RobotUnavailable, $"It needs {crowd.NameOf(likeliest.Robot)}, which is out of service.");
        return (LeftOutReason.TooClose, $"The arm would touch {crowd.NameOf(reach.FixedInWay(likeliest))}.");
    }

    private (LeftOutReason, string) WhySeatsAreTaken(Candidate candidate)
    {
        var onIdleRobots = candidate.Seats.Where(seat => seating[0, seat.Robot] is null);
        var rivals = onIdleRobots.Select(seat => seating.InWay(0, seat)).FirstOrDefault();
        return rivals switch
        {
            null => (LeftOutReason.NoFreeRobot, "Every robot that reaches it has another target."),
            [var rival, ..] => (LeftOutReason.TooClose, $"The arm would touch the one on {rival.Target.Id}."),
            _ => (LeftOutReason.TooClose, "The arm would leave a neighbour nowhere to stand."),
        };
    }
}
