using Swarmdeck.Contracts;
using Swarmdeck.Web.Kinds.Nights;

namespace Swarmdeck.Web.Kinds.Fibres;

/// <summary>The views that both fibre kinds have.</summary>
internal static class FibreViews
{
    public static IReadOnlyList<KindTab> Tabs { get; } =
        [new("configure", "Configure", typeof(ConfigureTab)), new("night", "Night", typeof(NightTab))];

    public static IReadOnlyDictionary<string, Type> Results { get; } = new Dictionary<string, Type>
    {
        [FibreTasks.ConfigureField.Name] = typeof(FieldResultView),
        [FibreTasks.Tweak.Name] = typeof(FieldResultView),
        [FibreTasks.Park.Name] = typeof(FieldResultView),
        [FibreTasks.Night.Name] = typeof(NightView),
        [FibreTasks.Observe.Name] = typeof(NightView),
    };
}
