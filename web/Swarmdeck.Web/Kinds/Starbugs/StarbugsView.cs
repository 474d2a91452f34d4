using Swarmdeck.Web.Kinds.Fibres;

namespace Swarmdeck.Web.Kinds.Starbugs;

internal static class StarbugsView
{
    public static KindView View { get; } = new(
        typeof(StarbugsPanel),
        [.. FibreViews.Tabs, new("calibrations", "Calibrations", typeof(StarbugCalibrationsTab), ShowsRobot: true)],
        FibreViews.Results);
}
