using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Planning;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Files;
using Swarmdeck.Starbugs.Metrology;
using Swarmdeck.Starbugs.Model;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs;

/// <summary>All that an installation's spec says about the instrument, checked, with its defaults filled in.</summary>
internal sealed class StarbugInstrument : IInstrument
{
    public StarbugInstrument(InstallationSpec spec)
    {
        Settings = spec.Settings is { } given ? StrictJson.Read<StarbugSettings>(given, "settings") : new StarbugSettings();
        Settings.Validate();

        var layout = StarbugPresets.Layout(spec.Preset ?? StarbugPresets.Names[0]);
        if (spec.Layout is { } text)
            layout = LayoutFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));
        Layout = layout with { Geometry = Settings.Geometry ?? layout.Geometry };
        Layout.Validate();
        Require.InRange(Layout.Bugs.Count, 1, BugIdentifier.MostBugs, "The number of bugs");

        Spec = new FocalPlaneSpec(Settings.Telescope, Layout.Geometry.PlateRadiusMm, Settings.ToleranceUm, StarbugPlanners.Names);
        FiducialsMm = Settings.FiducialsMm ?? Fiducials.Ring(Layout.Geometry.PlateRadiusMm);
        Camera = Settings.Camera ?? new CameraSpec().Covering(FiducialsMm);
    }

    public StarbugSettings Settings { get; }

    public StarbugLayout Layout { get; }

    public FocalPlaneSpec Spec { get; }

    public IReadOnlyList<Vec2> FiducialsMm { get; }

    public CameraSpec Camera { get; }

    public TripletShape Triplet { get; } = TripletShape.Default;

    /// <summary>A bug is called on target when it is measured this near.</summary>
    public double FineWindowMm => (Settings.ToleranceUm - Settings.MetrologyErrorUm) / 1000;

    public AssignedField Assign(PlacedField field, PlanningBudget budget)
    {
        var request = new AssignmentRequest(Layout, field.Targets) { Quotas = field.Field.Quotas };
        var (problem, leftOut, warnings) = StarbugAssigner.Assign(request, budget);
        string Share(bool guide)
        {
            var robots = problem.Robots.Where((_, bug) => Layout.Bugs[bug].IsGuide == guide).ToList();
            return $"{robots.Count(robot => robot.TargetId is not null)} of {robots.Count}";
        }

        var summary = $"{Share(guide: false)} science bugs and {Share(guide: true)} guide bugs have targets.";
        return new AssignedField(WireJson.ToElement(problem), summary, leftOut, warnings);
    }
}
