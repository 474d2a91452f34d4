using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Model;

/// <summary>One end of a job: a row of the distance table, when work there may begin, and how long it takes.</summary>
internal readonly record struct JobEnd(int Place, double OpensS, double ClosesS, double ServiceS);

/// <summary>A pickup and its delivery. <see cref="Stop"/> numbers them in a visit order.</summary>
internal sealed record Job(JobEnd Pickup, JobEnd Delivery, double Load)
{
    public const int NoCarrier = -1;

    /// <summary>One task outweighs up to 31 of the next priority down.</summary>
    public double Weight => 1L << (5 * Priority);

    /// <summary>How many times over a second of its waiting counts.</summary>
    public int WaitingWeight => Priority + 1;

    public int Priority { get; init; }

    public double ProcessingS { get; init; }

    public bool LengthUnknown { get; init; }

    /// <summary>The vehicle that has picked it up already.</summary>
    public int Carrier { get; init; } = NoCarrier;

    public bool IsAboard => Carrier != NoCarrier;

    /// <summary>For each vehicle, whether it may take the job; null if all may.</summary>
    public bool[]? Able { get; init; }

    public bool MayGoTo(int vehicle) => IsAboard ? Carrier == vehicle : Able?[vehicle] != false;
}

/// <param name="BackByS">When it must be at its end: a depot's closing time, or when its battery is down to the reserve.</param>
internal sealed record Vehicle(int Start, int End, double ReadyS, double BackByS, double Capacity)
{
    public double SecondsPerM { get; init; } = 1;

    /// <summary>Its own, where it may not use every way or is slowed on some.</summary>
    public double[][]? Distances { get; init; }

    public int Processors { get; init; } = 1;

    /// <summary>The jobs that it carries, in the order in which it picked them up.</summary>
    public int[] Aboard { get; init; } = [];
}

/// <param name="Distances">From each place to each.</param>
internal sealed record ScheduleProblem(Job[] Jobs, Vehicle[] Vehicles, double[][] Distances, DeliveryCriterion[] Criteria)
{
    /// <summary>Whether a job that would be late is left unserved. Live fleets deliver it late.</summary>
    public bool HardWindows { get; init; }

    /// <summary>The visit orders now in force, which a search may begin from.</summary>
    public int[][]? Orders { get; init; }

    public double[][] DistancesOf(Vehicle vehicle) => vehicle.Distances ?? Distances;
}
