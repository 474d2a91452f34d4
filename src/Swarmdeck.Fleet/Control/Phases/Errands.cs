using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Gives each robot the most pressing of the errands that its duties have for it.</summary>
internal sealed class Errands(FleetState fleet, IDuty[] duties) : IPhase
{
    // An errand is overdue after this many times its trip on an empty site, and these seconds more. Both are assumptions.
    private const double MostTrips = 2;
    private const double GraceS = 30;

    public void Run()
    {
        foreach (var robot in fleet.Robots)
        {
            Errand? chosen = null;
            foreach (var duty in duties)
            {
                if (duty.ErrandFor(robot) is { } errand && (chosen is null || errand.Urgency > chosen.Urgency))
                    chosen = errand;
            }

            if (chosen?.Node != robot.Errand?.Node)
                Begin(robot, chosen);
            robot.Errand = chosen;
        }
    }

    private void Begin(FleetRobot robot, Errand? errand)
    {
        var steps = errand is null || robot.Held.Count == 0 ? 0 : fleet.NetworkOf(robot).Graph.StepsTo(errand.Node)[robot.Node];
        var tripS = steps == TrafficGraph.Unreachable ? 0 : steps * fleet.Map.SeparationM * robot.SecondsPerM;
        robot.ErrandSinceS = fleet.NowS;
        robot.ErrandDueS = fleet.NowS + MostTrips * tripS + GraceS;
    }
}
