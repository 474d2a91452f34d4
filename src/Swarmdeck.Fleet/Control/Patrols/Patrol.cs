using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>
/// What the control loop knows and has decided about one patrol. Its worker goes from goal to goal. A relief method plans a meeting and a
/// helper for it; the helper sets out, the worker stops there, and the work passes to the helper, who resumes it from that place.
/// </summary>
internal sealed class Patrol(OpenTask task, PatrolShape shape, PatrolRequest request, Course course, PatrolLog log)
{
    public OpenTask Task => task;

    public PatrolShape Shape => shape;

    public PatrolRequest Request { get; set; } = request;

    public Course Course { get; set; } = course;

    public PatrolLog Log => log;

    public bool UsesBest => Request.Method == PatrolMethods.Best;

    /// <summary>Infinite for a patrol that has no duration, or has not begun.</summary>
    public double EndS => (log.StartedS + Request.DurationS) ?? double.PositiveInfinity;

    public FleetRobot? Worker { get; private set; }

    /// <summary>How many goals have been visited, over all laps.</summary>
    public int GoalsReached { get; set; }

    /// <summary>
    /// The leg that the worker is being routed along. It is ahead once the way to a goal is released, to save a stop there.
    /// </summary>
    public int RoutedLeg { get; set; }

    public Goal RoutedGoal => Course[RoutedLeg];

    /// <summary>Where the work has got to.</summary>
    public int WorkNode { get; set; }

    /// <summary>The worker has just taken over, and has yet to get to <see cref="WorkNode"/>.</summary>
    public bool IsResuming { get; set; }

    /// <summary>Where the worker stops because it can do no more.</summary>
    public int? StopNode { get; set; }

    public double? DwellsUntilS { get; set; }

    /// <summary>Where and when the next robot is needed; null while that is not in sight.</summary>
    public Meeting? Meeting { get; set; }

    public FleetRobot? Helper { get; set; }

    public double HelperLeavesS { get; set; }

    /// <summary>The helper has set out, so the meeting stands.</summary>
    public bool HelperHasLeft { get; set; }

    /// <summary>How long the work is expected to wait at the meeting; infinite if no robot is in sight.</summary>
    public double GapS { get; set; }

    public BreakForecast Forecast { get; } = new();

    /// <summary>When its plan is next looked at.</summary>
    public double ReviewS { get; set; }

    /// <summary>The work cannot go on until another robot comes.</summary>
    public bool NeedsRobotNow => Worker is null || StopNode is not null;

    /// <summary>Its worker is halted or out of touch, so there is nothing to plan from until it is back or given up on.</summary>
    public bool IsWorkerHalted => Worker is { Mobile: false };

    /// <summary>Whether <see cref="Helper"/> is its own. Until the helper leaves, <c>best</c> only pencils it in.</summary>
    public bool IsHelperPromised => HelperHasLeft || !UsesBest;

    /// <summary>The node at which the worker is to hand over, once that is on its present leg.</summary>
    public int? HandOverNode
    {
        get
        {
            if (StopNode is not null)
                return StopNode;
            return Meeting is { } meeting && meeting.Step.Leg == RoutedLeg && IsHelperPromised ? meeting.Step.Node : null;
        }
    }

    /// <summary>Where the worker is going now.</summary>
    public int Destination => IsResuming ? WorkNode : HandOverNode ?? RoutedGoal.Node;

    /// <summary>All that it means to go to.</summary>
    public IEnumerable<int> Nodes =>
        Course.Lap.Select(goal => goal.Node).Concat(new[] { WorkNode, StopNode, Meeting?.Step.Node, Meeting?.Standby }.OfType<int>());

    public Demand DemandAt(double nowS)
    {
        var leftS = Math.Min(EndS - nowS, Request.DurationS ?? double.PositiveInfinity);
        return new Demand(Course, Request.Method!, GoalsReached, leftS);
    }

    /// <summary>Moves a patrol that has yet to open from the roadmap on which it was planned to the fleet's.</summary>
    public void Renumber(Func<int, int> numberOf)
    {
        Course = Course with { Lap = [.. Course.Lap.Select(goal => goal with { Node = numberOf(goal.Node) })] };
        WorkNode = numberOf(WorkNode);
    }

    /// <summary>Gives the work to a robot, or to none, and forgets what was planned for the last.</summary>
    public void PassTo(FleetRobot? robot)
    {
        Worker = robot;
        IsResuming = robot is not null;
        RoutedLeg = GoalsReached;
        StopNode = null;
        DwellsUntilS = null;
        Meeting = null;
        GapS = 0;
        ReviewAtOnce();

        // The paper's methods keep a helper that is on its way when the worker drops out.
        if (robot is not null || UsesBest)
            DropHelper();
    }

    public void DropHelper()
    {
        Helper = null;
        HelperHasLeft = false;
        ReviewAtOnce();
    }

    public void DropMeeting()
    {
        DropHelper();
        Meeting = null;
        GapS = 0;
    }

    public void ReviewAtOnce() => ReviewS = 0;
}
