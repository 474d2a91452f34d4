using Swarmdeck.Arms;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet;
using Swarmdeck.Orbit;
using Swarmdeck.Starbugs;
using Swarmdeck.Survey;

namespace Swarmdeck.Server;

/// <summary>The one place that registers a kind.</summary>
internal static class KnownKinds
{
    public static IReadOnlyList<IKind> All { get; } =
    [
        new StarbugsKind(),
        new ArmsKind(),
        new OrbitKind(),
        new FleetKind(),
        new SurveyKind(),
    ];

    public static IKind Named(string name) => Spelling.Pick("kind", name, All, kind => kind.Info.Name);
}
