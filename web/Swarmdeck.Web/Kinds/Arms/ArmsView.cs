using Swarmdeck.Contracts;
using Swarmdeck.Web.Kinds.Fibres;

namespace Swarmdeck.Web.Kinds.Arms;

internal static class ArmsView
{
    public static KindView View { get; } = new(
        typeof(ArmsPanel),
        [
            .. FibreViews.Tabs,
            new("exposures", "Exposures", typeof(ExposuresTab)),
            new("flagged", "Flagged", typeof(FlaggedTab)),
            new("calibrations", "Calibrations", typeof(ArmCalibrationsTab), ShowsRobot: true),
        ],
        new Dictionary<string, Type>(FibreViews.Results)
        {
            [ArmTasks.PlanExposures.Name] = typeof(ExposurePlanView),
            [ArmTasks.ClearCollision.Name] = typeof(CollisionView),
            [ArmTasks.CalibrateArms.Name] = typeof(SweepResultView),
        });
}
