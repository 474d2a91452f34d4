using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Model;

/// <summary>An instrument's hardware: its robots, what stands fixed among them, and the lights that its camera goes by.</summary>
internal sealed record ArmLayout(
    ArmGeometry Geometry, IReadOnlyList<ArmRobot> Robots, IReadOnlyList<KeepOut> KeepOuts, IReadOnlyList<Vec2> FiducialsMm)
{
    /// <summary>Home is this far from alpha 0 and from the full fold, as at SDSS-V, which parks at (10, 170).</summary>
    private const double HomeMarginDeg = 10;

    /// <summary>What the reader of its file had to say.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>By robot id: its fibre's place along the spectrograph's slit, where its file says.</summary>
    public IReadOnlyDictionary<string, int> Slits { get; init; } = new Dictionary<string, int>();

    /// <summary>By robot id: the types of science fibre that it carries, where they are known.</summary>
    public IReadOnlyDictionary<string, string[]> FibreTypes { get; init; } = new Dictionary<string, string[]>();

    /// <summary>By robot id, for SDSS-V: the science fibre that is not the usual one, where its table gives it.</summary>
    public IReadOnlyDictionary<string, Vec2> OtherFibresMm { get; init; } = new Dictionary<string, Vec2>();

    /// <summary>The <see cref="Slits"/> of those fibres.</summary>
    public IReadOnlyDictionary<string, int> OtherSlits { get; init; } = new Dictionary<string, int>();

    /// <summary>By robot id, for SDSS-V: the hole that it stands in.</summary>
    public IReadOnlyDictionary<string, SdssHole> Holes { get; init; } = new Dictionary<string, SdssHole>();

    /// <summary>A robot whose pose is still to be given.</summary>
    public static ArmRobot Robot(string id, Vec2 baseMm) => new() { Id = id, BaseMm = baseMm, StartDeg = default, GoalDeg = default };

    /// <summary>The problem of staying at home, from which every other is made.</summary>
    public ArmProblem AtHome() => new()
    {
        Geometry = Geometry,
        Robots = [.. Robots.Select(StandingAtHome)],
        KeepOuts = KeepOuts.Count > 0 ? KeepOuts : null,
    };

    private static Joints HomeOf(Arm arm)
    {
        // A beta whose range stops short of +180 folds the other way round.
        var foldedDeg = arm.Most.BetaDeg <= 90 ? -180 : 180;
        var opensUpwards = arm.Handedness == ArmHandedness.Left || foldedDeg < 0;
        var betaDeg = foldedDeg + (opensUpwards ? HomeMarginDeg : -HomeMarginDeg);
        return new Joints(HomeMarginDeg, betaDeg).Clamped(arm.Least, arm.Most);
    }

    private ArmRobot StandingAtHome(ArmRobot robot)
    {
        var home = HomeOf(Arm.Of(Geometry, robot));
        return robot with { StartDeg = home, GoalDeg = home };
    }
}
