using Swarmdeck.Web.Kinds.Arms;
using Swarmdeck.Web.Kinds.Fleet;
using Swarmdeck.Web.Kinds.Orbit;
using Swarmdeck.Web.Kinds.Starbugs;
using Swarmdeck.Web.Kinds.Survey;

namespace Swarmdeck.Web.Kinds;

/// <summary>What a kind adds to the dashboard, beside its painter <c>wwwroot/js/kinds/NAME.js</c>.</summary>
/// <param name="Panel">Shown beside the live view, for giving it work.</param>
/// <param name="Tabs">Its own views of an installation.</param>
/// <param name="Results">By task type: a component with a <c>Task</c> parameter that shows the result.</param>
public sealed record KindView(Type Panel, IReadOnlyList<KindTab> Tabs, IReadOnlyDictionary<string, Type> Results)
{
    /// <summary>Whether a preset gives more than the layout, and so still counts beside one that is uploaded.</summary>
    public bool PresetOutlastsLayout { get; init; } = true;

    /// <summary>For a layout of several files: the module whose <c>sortFiles</c> tells it from its <c>settings.files</c>.</summary>
    public string? LayoutSorter { get; init; }

    /// <summary>The settings that the set-up page asks for first when the robots are simulated.</summary>
    public IReadOnlyList<string> SimulatorKeys { get; init; } = [];
}

/// <summary>A view of an installation. Its component, like a panel, is cascaded the installation and its kind.</summary>
/// <param name="ShowsRobot">Whether it takes <c>?robot=</c>, so that the inspector should link to it.</param>
public sealed record KindTab(string Path, string Title, Type Component, bool ShowsRobot = false);

/// <summary>The one place that registers a kind's view.</summary>
internal static class KindViews
{
    private static readonly Dictionary<string, KindView> ByName = new()
    {
        ["starbugs"] = StarbugsView.View,
        ["arms"] = ArmsView.View,
        ["orbit"] = OrbitView.View,
        ["fleet"] = FleetView.View,
        ["survey"] = SurveyView.View,
    };

    public static KindView Of(string kind) => ByName[kind];
}
