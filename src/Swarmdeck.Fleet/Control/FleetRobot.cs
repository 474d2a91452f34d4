using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Drivers;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Control;

/// <summary>What the control loop knows and has decided about one robot.</summary>
internal sealed class FleetRobot(FleetRobotSpec spec)
{
    /// <summary>Trips take this much longer than at full speed on an empty site; an assumption.</summary>
    private const double TrafficAllowance = 1.3;

    /// <summary>As the robot itself has amended it, and within the safety budget.</summary>
    public FleetRobotSpec Spec { get; set; } = spec;

    public RobotAbilities Abilities { get; set; } = RobotAbilities.All;

    public string Id => Spec.Id;

    public double SecondsPerM => TrafficAllowance / Spec.SpeedMPerS;

    public double DrainPercentPerS => 100 / Spec.EnduranceS;

    /// <summary>Null while it is unmeasured.</summary>
    public RobotReport? Report { get; set; }

    /// <summary>The node that it last reached, then those that it may drive to. No other robot is given a node near one of these.</summary>
    public List<int> Held { get; } = [];

    /// <summary>The nodes around a robot that is not where it should be, which are kept clear as well.</summary>
    public IReadOnlyList<int> Shadow { get; set; } = [];

    /// <summary>The rest of its route, with the step of the plan at which it enters each node.</summary>
    public Queue<(int Step, int Node)> Ahead { get; } = [];

    /// <summary>False from a halt until it has been found on the roadmap again.</summary>
    public bool Located { get; set; }

    /// <summary>It is at rest and fit to work, but too far from every lane to be joined to one.</summary>
    public bool IsOffMap { get; set; }

    /// <summary>An edit of the site has taken away the way that it holds, and it has not been found on another yet.</summary>
    public bool HasLostItsLane { get; set; }

    /// <summary>When it was last halted for leaving its way, the oldest first.</summary>
    public Queue<double> StrayedS { get; } = [];

    /// <summary>The gate refused its last halt, so it may still be driving.</summary>
    public bool IsOwedHalt { get; set; }

    /// <summary>It was found between its two held nodes, and has yet to be sent to the second.</summary>
    public bool BetweenNodes { get; set; }

    /// <summary>Why it must stand still, if it must.</summary>
    public string? HaltedFor { get; set; }

    /// <summary>It has long not driven the way that it has, whether or not it says why.</summary>
    public bool IsStalled { get; set; }

    /// <summary>Why it has stopped by itself. It keeps the way that it was given, and will drive on along that.</summary>
    public string? PausedFor { get; set; }

    /// <summary>Why it is not given its next step, if it has one.</summary>
    public string? WaitingFor { get; set; }

    /// <summary>Why it takes no new deliveries, such as "charging". Each duty adds and removes its own reason.</summary>
    public HashSet<string> Engagements { get; } = [];

    public Errand? Errand { get; set; }

    /// <summary>When its errand's place last changed.</summary>
    public double ErrandSinceS { get; set; }

    /// <summary>When it should long have got there. From then on it goes before others.</summary>
    public double ErrandDueS { get; set; }

    /// <summary>When it last got nearer to its errand's place, or its turn in the plan did.</summary>
    public double GotOnS { get; set; } = double.NegativeInfinity;

    /// <summary>It has got no nearer to its errand's place for too long, and nobody can say when it will.</summary>
    public bool IsJammed { get; set; }

    /// <summary>Where traffic is taking it: its errand's node, a place in the queue for that, or anywhere out of the way.</summary>
    public int Target { get; set; } = Traveller.Anywhere;

    public Stay TargetStay { get; set; }

    /// <summary>The step of the plan at which it reaches its target; null if it has no route there.</summary>
    public int? ArrivalStep { get; set; }

    public double Load { get; set; }

    /// <summary>It gave up on a load, and has picked up none since.</summary>
    public bool FailedToPickUp { get; set; }

    /// <summary>A robot that is unmeasured counts as empty.</summary>
    public double BatteryPercent => Report?.BatteryPercent ?? 0;

    public bool TakesWork => Engagements.Count == 0;

    public bool Mobile => Located && HaltedFor is null && PausedFor is null;

    /// <summary>Where its next route begins.</summary>
    public int Node => Held[^1];

    public IEnumerable<int> Footprint => Shadow.Count == 0 ? Held : Held.Concat(Shadow);

    /// <summary>Its first node as a step to itself, and then each step that it has been given.</summary>
    public IEnumerable<(int From, int To)> HeldSteps => Held.Select((node, index) => (Held[Math.Max(0, index - 1)], node));

    /// <summary>Its way ends where it has work to do, and it goes no further until that is done.</summary>
    public bool IsAtItsStop => Errand is { Stay: Stay.Brief } errand && errand.Node == Node;

    public bool IsAt(int node) => Mobile && Held.Count == 1 && Held[0] == node;
}
