using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs.Model;

/// <summary>One bug's fixed place in the instrument. A guide bug takes only guide stars.</summary>
internal sealed record BugHome(string Id, Vec2 HomeMm, bool IsGuide, int Group)
{
    /// <summary>Its three metrology fibres as built, from its science fibre, along its own axes; null if the layout does not say.</summary>
    public IReadOnlyList<Vec2>? MetrologyMm { get; init; }

    /// <summary>Its fibre's place along the spectrograph's slit, if the layout says.</summary>
    public int? Slit { get; init; }
}

/// <summary>An instrument's bugs and the limits on their motion.</summary>
internal sealed record StarbugLayout(StarbugGeometry Geometry, IReadOnlyList<BugHome> Bugs)
{
    /// <summary>The bugs on one set of electronics.</summary>
    public const int GroupSize = 80;

    /// <summary>Homes at exactly the least spacing must pass.</summary>
    private const double RoundingMm = 1e-9;

    /// <summary>Beyond the checks on a problem, every home must be a legal place to stand.</summary>
    public void Validate()
    {
        ModelLimits.Check(Geometry, Bugs, bug => (bug.Id, bug.HomeMm, bug.Group));
        var homes = new PointGrid(Bugs.Select(bug => bug.HomeMm), Geometry.SpacingMm);
        foreach (var bug in Bugs)
        {
            if (bug.HomeMm.Length > Geometry.PlateRadiusMm)
                throw new InputException($"Robot '{bug.Id}': homeMm {bug.HomeMm} is beyond plateRadiusMm, {Geometry.PlateRadiusMm}.");

            var tooNear = homes.Within(bug.HomeMm, Geometry.SpacingMm - RoundingMm).Select(index => Bugs[index]);
            if (tooNear.FirstOrDefault(near => near != bug) is { } other)
            {
                throw new InputException(
                    $"Robots '{bug.Id}' and '{other.Id}': their homeMm are {bug.HomeMm.DistanceTo(other.HomeMm):0.###} mm "
                    + $"apart, and must be at least {Geometry.SpacingMm}.");
            }
        }
    }
}
