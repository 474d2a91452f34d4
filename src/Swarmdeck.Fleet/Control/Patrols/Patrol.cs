using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>What the control loop knows and has decided about one patrol.</summary>
internal sealed class Patrol(OpenTask task, PatrolShape shape, PatrolRequest request, Course course, Logbook log)
{
    public OpenTask Task => task;

    public PatrolShape Shape => shape;

    public PatrolRequest Request { get; set; } = request;

    public Course Course { get; set; } = course;

    public Logbook Log => log;

    public bool IsBest => Request.Method == PatrolMethods.Best;

    public double EndS => log.StartedS + Request.DurationS ?? double.PositiveInfinity;

    public FleetRobot? Worker { get; private set; }

    /// <summary>How many goals have been visited.</summary>
    public int Reached { get; set; }

    /// <summary>
    /// The leg that the worker is being routed along. It is ahead once the way to a goal is released, to save a stop there.
    /// </summary>
    public int Aimed { get; set; }

    /// <summary>Where the work has got to.</summary>
    public int Place { get; set; }

    /// <summary>The worker has just taken over, and has yet to get to <see cref="Place"/>.</summary>
    public bool Resuming { get; set; }

    /// <summary>Where the worker stops because it can do no more.</summary>
    public int? Stop { get; set; }

    public double? DwellsUntilS { get; set; }

    /// <summary>Where and when the next robot is needed; null while that is not in sight.</summary>
    public Meeting? Meeting { get; set; }

    public FleetRobot? Helper { get; set; }

    public double DepartS { get; set; }

    /// <summary>The helper has set out, so the meeting stands.</summary>
    public bool Dispatched { get; set; }

    /// <summary>How long the work is expected to wait at the meeting; infinite if no robot is in sight.</summary>
    public double GapS { get; set; }

    public BreakForecast Forecast { get; } = new();

    /// <summary>When its plan is next looked at.</summary>
    public double ReviewS { get; set; }

    public bool Waits => Worker is null || Stop is not null;

    /// <summary>The node at which the worker is to hand over, once that is on its present leg.</summary>
    public int? Rendezvous => Stop ?? (Meeting is { Step: var step } && step.Leg == Aimed && (Dispatched || !IsBest) ? step.Node : null);

    public int Destination => Resuming ? Place : Rendezvous ?? Course[Aimed].Node;

    /// <summary>Gives the work to a robot, or to none, and forgets what was planned for the last.</summary>
    public void PassTo(FleetRobot? robot)
    {
        Worker = robot;
        Resuming = robot is not null;
        Aimed = Reached;
        Stop = null;
        DwellsUntilS = null;
        Meeting = null;
        GapS = 0;
        if (robot is not null || IsBest)
            DropHelper();
        ReviewS = 0;
    }

    public void DropHelper()
    {
        Helper = null;
        Dispatched = false;
        ReviewS = 0;
    }
}
