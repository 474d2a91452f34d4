using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Files;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Arms.Planning.Assigning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.Arms;

/// <summary>All that an installation's spec says about the instrument, checked, with its defaults filled in.</summary>
internal sealed class ArmInstrument : IInstrument
{
    /// <summary>An assumption: a beta arm's half width, as a share of the buffer.</summary>
    private const double UsualWidthShare = 0.75;

    /// <summary>Some of the buffer must be left for error.</summary>
    private const double MostWidthShare = 0.95;

    public ArmInstrument(InstallationSpec spec)
    {
        Settings = spec.ReadSettings<ArmSettings>(settings => CanAddresses.CheckGateways(settings.Can?.Gateways ?? []));
        var preset = Blame.On(Blame.Preset, () => ArmPresets.Named(spec.Preset));
        Settings = Settings with { ScienceFibre = SettingsOverlay.Apply(preset.ScienceFibre, spec, "scienceFibre") };
        var layout = Blame.On(Blame.Layout, () => ReadLayout(spec, preset));
        Layout = layout;

        var geometry = Blame.On(Blame.Settings, () => GeometryOf(spec, layout));
        if (spec.Driver.Type == CanDriver.Type && Settings.Can is { } can)
        {
            SpeedObjection = Blame.On(Blame.Settings, () => CanMotors.Objection(can, geometry.SpeedDegPerS));
            geometry = geometry with { SpeedDegPerS = ((Joints)geometry.SpeedDegPerS).Clamped(default, CanMotors.TopDegPerS(can)) };
        }

        Home = (layout with { Geometry = geometry, KeepOuts = [.. layout.KeepOuts, .. Settings.KeepOuts] }).AtHome();
        CheckHome(layout);
        Crowd = new Crowd(Home);
        Fibres = new ScienceFibres(layout, Arms, Settings.ScienceFibre);
        IndexOf = Home.Robots.Index().ToDictionary(robot => robot.Item.Id, robot => robot.Index);

        HalfWidthMm = Settings.HalfWidthMm ?? UsualWidthShare * geometry.BufferMm;
        Blame.On(Blame.Settings, () => Require.InRange(HalfWidthMm, 0, MostWidthShare * geometry.BufferMm, "settings.halfWidthMm"));

        var telescope = Blame.On(Blame.Settings, () => TelescopeOf(spec, preset));
        var radiusMm = Arms.Max(arm => arm.BaseMm.Length + arm.AlphaMm + Math.Max(arm.FibreMm.Length, arm.MetrologyMm.Length));
        Spec = new FocalPlaneSpec(telescope, radiusMm, Settings.ToleranceUm ?? preset.ToleranceUm, ArmPlanners.Names)
        {
            SkyClearanceArcsec = Settings.SkyClearanceArcsec,
            Slits = layout.Slits,
            FibreTypes = Fibres.Types,
            OtherSpectrographs = OtherSpectrographs(),
        };
        FiducialsMm = Settings.FiducialsMm ?? Blame.On(Blame.Layout, () => FiducialsOf(layout, radiusMm));
        Camera = Settings.Camera ?? new MetrologyCameraSpec().Covering([.. FiducialsMm, new Vec2(radiusMm, 0)]);
    }

    /// <summary>What the reader of its layout had to say, and whether it has been slowed.</summary>
    public IReadOnlyList<string> Warnings => SpeedObjection is null
        ? Layout.Warnings
        : [.. Layout.Warnings, $"{SpeedObjection} Until then, plans are made for the motors' speed."];

    /// <summary>Why its motors could not keep to its speeds; null if they could. A stored installation is slowed to suit them.</summary>
    public string? SpeedObjection { get; }

    /// <summary>As the preset or the file has it, before the settings.</summary>
    public ArmLayout Layout { get; }

    public ScienceFibres Fibres { get; }

    public ArmSettings Settings { get; }

    /// <summary>Every robot at home, and staying there.</summary>
    public ArmProblem Home { get; }

    public Crowd Crowd { get; }

    public IReadOnlyList<Arm> Arms => Crowd.Arms;

    public IReadOnlyDictionary<string, int> IndexOf { get; }

    public double HalfWidthMm { get; }

    /// <summary>How far an arm may be from where its calibration and encoders put it, before a proven plan is no longer safe.</summary>
    public double AllowedErrorMm => Home.Geometry.BufferMm - HalfWidthMm;

    public FocalPlaneSpec Spec { get; }

    public Tolerance Tolerance => new(Spec.ToleranceUm);

    public IReadOnlyList<Vec2> FiducialsMm { get; }

    public MetrologyCameraSpec Camera { get; }

    public FibreReach Reach => ArmReach.Of(Home, Arms);

    public AssignmentRequest Request(ArmProblem now, PlacedField field) =>
        new(now, field.Targets) { Quotas = field.Field.Quotas, Sky = field.BlankSky, Slits = Spec.Slits, Fibres = Fibres };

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
        var summary = $"{assigned} of {robots.Count} robots have targets, and {sky} more are on sky.";
        return new AssignedField(
            WireJson.ToElement(problem with { Robots = robots }),
            [.. robots.Select(robot => FibreOf(robot, Arm.Of(problem.Geometry, robot)))],
            summary,
            refused,
            [.. Warnings, .. warnings]);
    }

    private static AssignedFibre FibreOf(ArmRobot robot, Arm arm) =>
        new(robot.Id, [arm.BaseMm, arm.SegmentAt(robot.GoalDeg).From, arm.FibreAt(robot.GoalDeg)], robot.TargetId)
        {
            IsSpareSky = robot.Sky == true,
        };

    private static Telescope TelescopeOf(InstallationSpec spec, ArmPreset preset)
    {
        var telescope = SettingsOverlay.Apply(preset.Telescope, spec, "telescope");
        telescope.Validate();
        return telescope;
    }

    /// <summary>The layout's own, or a ring around the plate if it has too few to measure by.</summary>
    private static IReadOnlyList<Vec2> FiducialsOf(ArmLayout layout, double radiusMm)
    {
        if (layout.FiducialsMm.Count < PlateSolver.FewestFiducials)
            return Fiducials.Ring(radiusMm);

        Require.InRange(layout.FiducialsMm.Count, PlateSolver.FewestFiducials, PlateSolver.MostFiducials, "The number of fiducials");
        return layout.FiducialsMm;
    }

    private OtherSpectrograph[] OtherSpectrographs() => Fibres.Other is { } type
        ? [new(type, type == SdssPlate.Apogee ? SdssPlate.ApogeeUm : SdssPlate.BossUm, Layout.OtherSlits)]
        : [];

    private ArmLayout ReadLayout(InstallationSpec spec, ArmPreset preset)
    {
        var builtIn = preset.Layout();
        return spec.Layout is { } text ? LayoutFile.Read(text, builtIn.Geometry, Settings.ScienceFibre) : builtIn;
    }

    private ArmGeometry GeometryOf(InstallationSpec spec, ArmLayout layout)
    {
        // The APOGEE fibre is the BOSS fibre's mirror image in the beta arm.
        var geometry = layout.Geometry;
        if (Settings.ScienceFibre == SdssScienceFibre.Apogee && geometry.FibreMm is { } boss)
            geometry = geometry with { FibreMm = new Vec2(boss.X, -boss.Y) };

        geometry = SettingsOverlay.Apply(geometry, spec, "geometry");
        geometry.Validate("settings.geometry");
        return geometry;
    }

    /// <summary>Robots that cannot stand at home are put down to the settings only if the layout is sound without them.</summary>
    private void CheckHome(ArmLayout layout)
    {
        var settingsAlterIt = Settings.Geometry is not null || Settings.KeepOuts.Count > 0;
        Blame.On(settingsAlterIt && IsSound(layout) ? Blame.Settings : Blame.Layout, Home.Validate);
    }

    private static bool IsSound(ArmLayout layout)
    {
        try
        {
            layout.AtHome().Validate();
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
