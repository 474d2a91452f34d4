using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>
/// Times one patrol by the simulator's truth. The controller says only which robot has the work. A standstill that ends with another
/// robot taking over is all downtime, as is the time until that robot is truly within range of where the work stopped.
/// </summary>
internal sealed class PatrolMeter(FleetSimulator simulator, double rangeM)
{
    private string? holder;
    private (Vec2 PositionM, double HeadingDeg) pose;
    private Vec2? stoppedAtM;
    private double stillS;
    private bool arrived;

    public double ProductiveS { get; private set; }

    public double HandOverS { get; private set; }

    public double DownS { get; private set; }

    /// <summary>The worker stood in traffic, and then went on itself.</summary>
    public double HeldUpS { get; private set; }

    public int Handoffs { get; private set; }

    public double TotalS => ProductiveS + HandOverS + DownS + HeldUpS + stillS;

    /// <summary>Books the time since the last turn to the robot that had the work during it.</summary>
    public void Observe(Patrol patrol, double elapsedS)
    {
        if (holder is not null)
            Book(simulator.Truth(holder), patrol, elapsedS);
        else if (stoppedAtM is not null)
            DownS += elapsedS;
        if (patrol.Worker?.Id == holder || (patrol.Log.StartedS is null && stoppedAtM is null))
            return;

        // Nothing before the first robot's arrival counts.
        if (holder is not null)
            stoppedAtM ??= pose.PositionM;
        holder = patrol.Worker?.Id;
        DownS += stillS;
        stillS = 0;
        arrived = false;
        if (holder is null)
            return;
        pose = (simulator.Truth(holder).PositionM, simulator.Truth(holder).HeadingDeg);
        Handoffs += stoppedAtM is null ? 0 : 1;
        arrived = stoppedAtM?.DistanceTo(pose.PositionM) <= rangeM;
    }

    public static PatrolMeter For(SiteRun run) => new(run.Simulator, PatrolMap.RangeM(run.Fleet.Map));

    private void Book(Drivers.RobotReport truth, Patrol patrol, double elapsedS)
    {
        var moved = pose != (truth.PositionM, truth.HeadingDeg);
        pose = (truth.PositionM, truth.HeadingDeg);
        if (truth.Trouble is not null)
        {
            DownS += elapsedS;
        }
        else if (stoppedAtM is { } place)
        {
            (HandOverS, DownS) = arrived ? (HandOverS + elapsedS, DownS) : (HandOverS, DownS + elapsedS);
            arrived |= place.DistanceTo(truth.PositionM) <= rangeM;

            // A robot that has failed may stand on the very place, so that its successor can only go on from beside it.
            if (place.DistanceTo(truth.PositionM) <= rangeM / 10 || (arrived && patrol.Log.Activity == PatrolActivity.Productive))
                stoppedAtM = null;
        }
        else if (moved || patrol.DwellsUntilS is not null)
        {
            ProductiveS += elapsedS;
            HeldUpS += stillS;
            stillS = 0;
        }
        else
        {
            stillS += elapsedS;
        }
    }
}
