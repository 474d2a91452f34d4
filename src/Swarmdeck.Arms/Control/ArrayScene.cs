using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Control;

/// <summary>Describes the array for viewers. Its numbers are rounded well below a pixel, as a scene may hold 5,000 tracks.</summary>
internal static class ArrayScene
{
    /// <param name="errands">By robot.</param>
    public static ArmScene Of(ArmArray array, string? fieldName, IEnumerable<Errand> errands, Plan? plan)
    {
        var instrument = array.Instrument;
        var home = instrument.Home;
        var arms = errands.Select((errand, robot) => ArmOf(home.Robots[robot].Id, array.Robots[robot].Estimator.Calibrated, errand));
        return new ArmScene(instrument.Spec.PlateRadiusMm, home.Geometry.BufferMm, [.. arms], home.KeepOuts ?? [])
        {
            Outlines = home.Geometry.Outlines,
            FieldName = fieldName,
            Plan = plan is null ? null : plan with { Tracks = [.. plan.Tracks.Select(Rounded)] },
        };
    }

    private static SceneArm ArmOf(string id, Arm arm, Errand errand) =>
        new(id, SdssPlate.Rounded(arm.BaseMm), Math.Round(arm.AlphaMm, 4), Math.Round(arm.BetaMm, 4), RoundedDeg(arm.Zero))
        {
            GoalDeg = errand.GoalDeg is { } goal ? RoundedDeg(goal) : null,
            TargetId = errand.TargetId,
            TargetMm = errand.TargetMm is { } target ? SdssPlate.Rounded(target) : null,
            Sky = errand.Sky,
        };

    private static Vec2 RoundedDeg(Vec2 degrees) => new(Math.Round(degrees.X, 3), Math.Round(degrees.Y, 3));

    private static Track Rounded(Track track)
    {
        var points = track.Points.Select(point => Array.ConvertAll(point, number => Math.Round(number, 2)));
        return track with { Points = [.. points] };
    }
}
