using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Files;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs;

/// <summary>All that an installation's spec says about the instrument, checked, with its defaults filled in.</summary>
internal sealed class StarbugInstrument : IInstrument
{
    /// <summary>An installation keeps its bugs this much further apart than they are wide, as they never walk quite as planned.</summary>
    private const double LeastGapMm = 2;

    private readonly List<string> warnings = [];

    public StarbugInstrument(InstallationSpec spec)
    {
        Settings = spec.ReadSettings<StarbugSettings>(Check);
        Electronics = Electronics.Of(Settings);
        Triplet = Settings.TripletMm is { } drawn ? TripletShape.Of(drawn) : TripletShape.Default;
        Layout = ReadLayout(spec);
        Spec = new FocalPlaneSpec(Settings.Telescope, Layout.Geometry.PlateRadiusMm, Settings.ToleranceUm, StarbugPlanners.Names)
        {
            SkyClearanceArcsec = Settings.SkyClearanceArcsec,
            Slits = Layout.Bugs.Where(bug => bug.Slit is not null).ToDictionary(bug => bug.Id, bug => bug.Slit!.Value),
        };
        FiducialsMm = Settings.FiducialsMm ?? Fiducials.Ring(Layout.Geometry.PlateRadiusMm);
        Camera = Settings.Camera ?? new MetrologyCameraSpec().Covering(FiducialsMm);
    }

    /// <summary>What the reader of its layout had to say.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    public StarbugSettings Settings { get; }

    public StarbugLayout Layout { get; }

    public FocalPlaneSpec Spec { get; }

    public IReadOnlyList<Vec2> FiducialsMm { get; }

    public MetrologyCameraSpec Camera { get; }

    public Electronics Electronics { get; }

    /// <summary>A bug's metrology fibres as drawn.</summary>
    public TripletShape Triplet { get; }

    public Tolerance Tolerance => new(Settings.ToleranceUm, Settings.MetrologyErrorUm);

    public FibreReach Reach
    {
        get
        {
            // A little more than the assigner keeps inside each limit.
            const double InsetMm = 0.05;
            var reachMm = Layout.Geometry.PatrolRadiusMm - InsetMm;
            var patrols = Layout.Bugs.Where(bug => !bug.IsGuide).Select(bug => new PatrolRing(bug.Id, bug.HomeMm, 0, reachMm));
            return new FibreReach([.. patrols], Layout.Geometry.SpacingMm + InsetMm) { AreDiscs = true };
        }
    }

    public AssignedField Assign(PlacedField field, PlanningBudget budget)
    {
        var request = new AssignmentRequest(Layout, field.Targets) { Quotas = field.Field.Quotas };
        var (problem, leftOut, assignerWarnings) = StarbugAssigner.Assign(request, budget);
        var summary = $"{ShareWithTargets(problem, guide: false)} science bugs and {ShareWithTargets(problem, guide: true)} guide bugs";
        var fibres = problem.Robots.Select(robot => new AssignedFibre(robot.Id, [robot.HomeMm, robot.GoalMm], robot.TargetId));
        return new AssignedField(
            WireJson.ToElement(problem), [.. fibres], $"{summary} have targets.", leftOut, [.. warnings, .. assignerWarnings]);
    }

    private static void Check(StarbugSettings settings)
    {
        settings.Telescope.Validate();
        _ = Electronics.Of(settings);

        // A bug could not be sure of landing in a window that is narrower than one precise step.
        Require.InRange(settings.ToleranceUm, settings.MetrologyErrorUm + settings.PreciseDrive.StepUm, 2000, "settings.toleranceUm");
        if (settings.DeployVacuumKpa < settings.LeastVacuumKpa)
            throw new InputException("settings.deployVacuumKpa must be at least leastVacuumKpa.");
        if (settings.TripletMm is { } drawn && TripletShape.FlawIn(drawn) is { } flaw)
            throw new InputException($"The fibres of settings.tripletMm {flaw}.");
        if (settings.Geometry is { } geometry)
            Require.InRange(geometry.MinSeparationMm, BugGeometry.BodyDiameterMm + LeastGapMm, 1000, "settings.geometry.minSeparationMm");
    }

    private StarbugLayout ReadLayout(InstallationSpec spec)
    {
        var layout = Blame.On(Blame.Preset, () => StarbugPresets.Layout(spec.Preset ?? StarbugPresets.Names[0]));
        if (spec.Layout is { } text)
            layout = Blame.On(Blame.Layout, () => LayoutFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), warnings));
        Blame.On(Blame.Layout, () => Require.InRange(layout.Bugs.Count, 1, BugIdentifier.MostBugs, "The number of bugs"));

        // Homes that were read under their own geometry can be wrong only under the one that the settings give.
        layout = layout with { Geometry = Settings.Geometry ?? layout.Geometry };
        Blame.On(Settings.Geometry is null ? Blame.Layout : Blame.Settings, layout.Validate);
        return layout;
    }

    private string ShareWithTargets(StarbugProblem problem, bool guide)
    {
        var robots = problem.Robots.Where((_, bug) => Layout.Bugs[bug].IsGuide == guide).ToList();
        return $"{robots.Count(robot => robot.TargetId is not null)} of {robots.Count}";
    }
}
