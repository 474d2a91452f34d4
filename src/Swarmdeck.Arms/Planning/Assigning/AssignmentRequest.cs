using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields.Sky;

namespace Swarmdeck.Arms.Planning.Assigning;

/// <param name="Now">The robots where they are; their goals do not matter.</param>
internal sealed record AssignmentRequest(ArmProblem Now, IReadOnlyList<PlateTarget> Targets)
{
    public FibreQuotas? Quotas { get; init; }

    /// <summary>A camera will correct the fibres, which needs some room at the joints' limits.</summary>
    public bool IsLive { get; init; }

    /// <summary>Null if any robot will do for any target.</summary>
    public ScienceFibres? Fibres { get; init; }

    /// <summary>By target id: the robot that an earlier assignment gave it, which it keeps where it can.</summary>
    public IReadOnlyDictionary<string, string> Earlier { get; init; } = new Dictionary<string, string>();

    /// <summary>The ids of targets that belong to other exposures. Science targets among them get no fibre in this one.</summary>
    public IReadOnlySet<string> Elsewhere { get; init; } = new HashSet<string>();

    /// <summary>Where a spare fibre counts as sky; null if nowhere.</summary>
    public BlankSky? Sky { get; init; }

    /// <summary>By robot id. Without them, the slit is taken to be in the layout's order.</summary>
    public IReadOnlyDictionary<string, int> Slits { get; init; } = new Dictionary<string, int>();
}

internal sealed record Assignment(ArmProblem Problem, IReadOnlyList<LeftOutTarget> LeftOut, IReadOnlyList<string> Warnings);
