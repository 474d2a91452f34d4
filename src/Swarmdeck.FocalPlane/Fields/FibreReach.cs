using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>
/// Where an instrument's science fibres can go, in terms that hold for every fibre kind. It is quick enough to search whole surveys with,
/// and proves nothing: only <see cref="IInstrument.Assign"/> does.
/// </summary>
/// <param name="SeparationMm">Two fibres that are this far apart can usually both be placed.</param>
public sealed record FibreReach(IReadOnlyList<PatrolRing> Patrols, double SeparationMm)
{
    /// <summary>
    /// Whether the robots are discs, so that any seating in which none reaches across another can nearly always be had as it stands.
    /// </summary>
    public bool AreDiscs { get; init; }
}

/// <summary>The places that one robot's fibre can reach.</summary>
public sealed record PatrolRing(string RobotId, Vec2 CentreMm, double InnerMm, double OuterMm);
