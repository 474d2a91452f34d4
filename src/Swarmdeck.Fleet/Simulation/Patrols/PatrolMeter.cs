using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Control.Patrols;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Simulation.Patrols;

/// <summary>
/// Times one patrol by the simulator's truth. The controller says only which robot has the work. A standstill that ends with another
/// robot taking over is all downtime, as is the time until that robot is truly within range of where the work stopped.
/// </summary>
internal sealed class PatrolMeter(FleetSimulator simulator, double rangeM)
{
    /// <summary>Within this share of the range, a successor is on the very place.</summary>
    private const double OnPlaceShare = 0.1;

    private string? workerId;
    private (Vec2 PositionM, double HeadingDeg) pose;

    /// <summary>Where the last worker left the work, until its successor has taken it up.</summary>
    private Vec2? stoppedAtM;

    private bool successorIsInRange;

    /// <summary>The standstill so far. How it ends decides whether it was traffic or downtime.</summary>
    private double stillS;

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
        if (workerId is not null)
            Book(simulator.Truth(workerId), patrol, elapsedS);
        else if (stoppedAtM is not null)
            DownS += elapsedS;

        // Nothing before the first robot's arrival counts.
        var hasBegun = patrol.Log.StartedS is not null || stoppedAtM is not null;
        if (hasBegun && patrol.Worker?.Id != workerId)
            PassTo(patrol.Worker?.Id);
    }

    private void PassTo(string? successorId)
    {
        if (workerId is not null)
            stoppedAtM ??= pose.PositionM;
        workerId = successorId;
        DownS += stillS;
        stillS = 0;
        successorIsInRange = false;
        if (successorId is null)
            return;

        var truth = simulator.Truth(successorId);
        pose = (truth.PositionM, truth.HeadingDeg);
        if (stoppedAtM is { } place)
        {
            Handoffs++;
            successorIsInRange = place.DistanceTo(truth.PositionM) <= rangeM;
        }
    }

    private void Book(RobotReport truth, Patrol patrol, double elapsedS)
    {
        var moved = pose != (truth.PositionM, truth.HeadingDeg);
        pose = (truth.PositionM, truth.HeadingDeg);
        if (truth.Trouble is not null)
        {
            DownS += elapsedS;
        }
        else if (stoppedAtM is { } place)
        {
            BookApproach(place.DistanceTo(truth.PositionM), patrol, elapsedS);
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

    private void BookApproach(double distanceM, Patrol patrol, double elapsedS)
    {
        if (successorIsInRange)
            HandOverS += elapsedS;
        else
            DownS += elapsedS;
        successorIsInRange |= distanceM <= rangeM;

        // A robot that has failed may stand on the very place, so that its successor can only go on from beside it.
        if (distanceM <= OnPlaceShare * rangeM || (successorIsInRange && patrol.Log.Activity == PatrolActivity.Productive))
            stoppedAtM = null;
    }
}
