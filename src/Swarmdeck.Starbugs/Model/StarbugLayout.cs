using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Model;

/// <summary>One bug's fixed place in the instrument. A guide bug takes only guide stars.</summary>
internal sealed record BugHome(string Id, Vec2 HomeMm, bool IsGuide, int Group);

/// <summary>An instrument's bugs and the limits on their motion.</summary>
internal sealed record StarbugLayout(StarbugGeometry Geometry, IReadOnlyList<BugHome> Bugs)
{
    public const int GroupSize = 80;
}
