using System.Text.Json;
using System.Text.Json.Nodes;
using Swarmdeck.Arms.Files;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms;

/// <summary>All that an installation's spec says about the instrument, checked, with its defaults filled in.</summary>
internal sealed class ArmInstrument : IInstrument
{
    public ArmInstrument(InstallationSpec spec)
    {
        Settings = spec.Settings is { } given ? StrictJson.Read<ArmSettings>(given, "settings") : new ArmSettings();
        Settings.Validate();
        var preset = ArmPresets.Named(spec.Preset);
        var layout = spec.Layout is { } text ? LayoutFile.Read(text, preset.Layout().Geometry, Settings.ScienceFibre) : preset.Layout();
        var geometry = layout.Geometry;
        if (Settings.ScienceFibre == ScienceFibre.Apogee && geometry.FibreMm is { } boss)
            geometry = geometry with { FibreMm = new Vec2(boss.X, -boss.Y) };
        geometry = Overlaid(geometry, Settings.Geometry, "settings.geometry");
        geometry.Validate("settings.geometry");
        Home = (layout with { Geometry = geometry, KeepOuts = [.. layout.KeepOuts, .. Settings.KeepOuts] }).AtHome();
        Home.Validate();
        Crowd = new Crowd(Home);
        var halfWidthMm = Settings.HalfWidthMm ?? 0.75 * geometry.BufferMm;
        HalfWidthMm = Require.InRange(halfWidthMm, 0, 0.95 * geometry.BufferMm, "settings.halfWidthMm");

        var telescope = Overlaid(preset.Telescope, Settings.Telescope, "settings.telescope");
        telescope.Validate();
        var radiusMm = Arms.Max(arm => arm.BaseMm.Length + arm.AlphaMm + Math.Max(arm.FibreMm.Length, arm.MetrologyMm.Length));
        Spec = new FocalPlaneSpec(telescope, radiusMm, Settings.ToleranceUm ?? preset.ToleranceUm, ArmPlanners.Names);
        FiducialsMm = Settings.FiducialsMm
            ?? (layout.FiducialsMm.Count >= PlateSolver.FewestFiducials ? layout.FiducialsMm : Fiducials.Ring(radiusMm));
        Require.InRange(FiducialsMm.Count, PlateSolver.FewestFiducials, PlateSolver.MostFiducials, "The number of fiducials");
        Camera = Settings.Camera ?? new CameraSpec().Covering([.. FiducialsMm, new Vec2(radiusMm, 0)]);
        IndexOf = Home.Robots.Index().ToDictionary(robot => robot.Item.Id, robot => robot.Index);
    }

    public ArmSettings Settings { get; }

    /// <summary>Every robot at home, and staying there.</summary>
    public ArmProblem Home { get; }

    public Crowd Crowd { get; }

    public IReadOnlyList<Arm> Arms => Crowd.Arms;

    public IReadOnlyDictionary<string, int> IndexOf { get; }

    public double HalfWidthMm { get; }

    /// <summary>How far an arm may be from where its layout and encoders put it, before a proven plan no longer keeps it safe.</summary>
    public double AllowedErrorMm => Home.Geometry.BufferMm - HalfWidthMm;

    public double SkyClearanceMm => Settings.SkyClearanceArcsec / Spec.Telescope.Optics.PlateScaleArcsecPerMm;

    public FocalPlaneSpec Spec { get; }

    public IReadOnlyList<Vec2> FiducialsMm { get; }

    public CameraSpec Camera { get; }

    public AssignmentRequest Request(ArmProblem now, PlacedField field) =>
        new(now, field.Targets) { Quotas = field.Field.Quotas, SkyClearanceMm = SkyClearanceMm };

    /// <summary>The problem is planned once, and a robot that cannot get there is given the place where it ended instead.</summary>
    public AssignedField Assign(PlacedField field, PlanningBudget budget)
    {
        var (problem, leftOut, warnings) = ArmAssigner.Assign(Request(Home, field), budget);
        var plan = ArmPlanners.Named(null).Plan(problem, budget);
        var robots = problem.Robots.ToList();
        var refused = leftOut.ToList();
        foreach (var (id, reason) in plan.Unrouted)
        {
            var robot = IndexOf[id];
            if (robots[robot].TargetId is { } target)
                refused.Add(new LeftOutTarget(target, LeftOutReason.Unroutable, $"Robot {id} was to take it. {reason}"));
            robots[robot] = robots[robot] with { GoalDeg = Joints.Of(plan.Tracks[robot].Points[^1]), TargetId = null, Sky = null };
        }

        var assigned = robots.Count(robot => robot.TargetId is not null);
        var sky = robots.Count(robot => robot.Sky == true);
        return new AssignedField(
            WireJson.ToElement(problem with { Robots = robots }),
                $"{assigned} of {robots.Count} robots have targets, and {sky} more are on sky.",
            refused, warnings);
    }

    private static T Overlaid<T>(T basis, JsonElement? given, string key)
    {
        static JsonNode? Merged(JsonNode? under, JsonNode? over)
        {
            if (under is not JsonObject whole || over is not JsonObject changes)
                return over?.DeepClone();
            foreach (var (name, value) in changes)
                whole[name] = Merged(whole[name]?.DeepClone(), value);
            return whole;
        }

        return given is { } changes
            ? StrictJson.Read<T>(WireJson.ToElement(Merged(JsonSerializer.SerializeToNode(basis, WireJson.Options),
                JsonNode.Parse(changes.GetRawText()))), key)
            : basis;
    }
}
