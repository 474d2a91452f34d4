namespace Swarmdeck.Fleet.Control.Phases;

/// <summary>Gives each robot the most pressing of the errands that its duties have for it.</summary>
internal sealed class Errands(FleetState fleet, IDuty[] duties) : IPhase
{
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
                robot.ErrandSinceS = fleet.NowS;
            robot.Errand = chosen;
        }
    }
}
