using System.Reflection;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Server.Manual;

/// <summary>The reference of alarms, from the constants that are marked as their codes.</summary>
internal static class AlarmReference
{
    private const BindingFlags Constants = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static IEnumerable<(string Code, string Scope, AlarmCodeAttribute Meaning)> Declared() =>
        from place in DeclaringAssemblies.Of(KnownKinds.All)
        from field in place.Assembly.GetTypes().SelectMany(type => type.GetFields(Constants))
        let meaning = field.GetCustomAttribute<AlarmCodeAttribute>()
        where meaning is not null
        select ((string)field.GetRawConstantValue()!, place.Scope, meaning);

    public static string Write()
    {
        var page = new MarkdownWriter("Alarms", """
            The codes of [attention requests](../attention.md). A condition is active while its cause lasts, across restarts too, and is
            then withdrawn. An event stays until a person deals with it.
            """);
        var remedies = KnownKinds.All.SelectMany(kind => kind.AllRemedies()).Select(handler => handler.Remedy)
            .Where(remedy => !remedy.SimulatedOnly).ToList();
        foreach (var alarms in Declared().GroupBy(alarm => alarm.Code).OrderBy(alarms => alarms.Key, StringComparer.OrdinalIgnoreCase))
        {
            page.Heading(2, alarms.Key);
            foreach (var (_, scope, meaning) in alarms)
                page.Paragraph($"**{scope}.** {meaning.When} {(meaning.Until is { } end ? $"Active until {end}." : "An event.")}");

            var titles = remedies.Where(remedy => remedy.Codes.Contains(alarms.Key)).Select(remedy => $"“{remedy.Title}”").Distinct();
            page.Paragraph(titles.Any() ? $"Its card offers {string.Join(" and ", titles)}." : null);
        }

        return page.ToString();
    }
}
