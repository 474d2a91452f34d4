using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Model;

/// <summary>An array as a programme's search sees it.</summary>
internal static class ArmReach
{
    /// <summary>Two tips may come within two buffers, but only if their arms lie just so. With three, most pairs can be placed.</summary>
    private const double SeparationInBuffers = 3;

    public static FibreReach Of(ArmProblem home, IReadOnlyList<Arm> arms)
    {
        var patrols = home.Robots.Zip(arms).Where(pair => !pair.First.Disabled).Select(pair => RingOf(pair.First.Id, pair.Second));
        return new FibreReach([.. patrols], SeparationInBuffers * home.Geometry.BufferMm);
    }

    private static PatrolRing RingOf(string id, Arm arm) =>
        new(id, arm.BaseMm, Math.Abs(arm.AlphaMm - arm.FibreMm.Length), arm.AlphaMm + arm.FibreMm.Length);
}
