using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <param name="Now">The robots where they are; their goals do not matter.</param>
internal sealed record AssignmentRequest(ArmProblem Now, IReadOnlyList<PlateTarget> Targets)
{
    public FibreQuotas? Quotas { get; init; }

    /// <summary>The arms as the camera has found them, for a live installation.</summary>
    public IReadOnlyList<Arm>? Calibrated { get; init; }

    /// <summary>By target id: the robot that an earlier assignment gave it, which it keeps where it can.</summary>
    public IReadOnlyDictionary<string, string> Earlier { get; init; } = new Dictionary<string, string>();

    /// <summary>The ids of targets that belong to other exposures. Science targets among them get no fibre in this one.</summary>
    public IReadOnlySet<string> Elsewhere { get; init; } = new HashSet<string>();

    /// <summary>How far from every source a fibre must be to count as sky.</summary>
    public double SkyClearanceMm { get; init; }
}

internal sealed record Assignment(ArmProblem Problem, IReadOnlyList<LeftOutTarget> LeftOut, IReadOnlyList<string> Warnings);
