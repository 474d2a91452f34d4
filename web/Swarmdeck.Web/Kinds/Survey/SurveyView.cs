using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Kinds.Survey;

internal static class SurveyView
{
    public const string Kind = "survey";

    public static KindView View { get; } = new(
        typeof(SurveyPanel),
        [new("maps", "Maps", typeof(MapsTab))],
        new Dictionary<string, Type>
        {
            [SurveyTasks.Survey.Name] = typeof(SurveyResultView),
            [SurveyTasks.Map.Name] = typeof(SurveyResultView),
        })
    {
        PresetOutlastsLayout = false,
    };
}
