using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Swarmdeck.Server.OpenApi;

/// <summary>Doc comments as Markdown. They are the one place where a key is described.</summary>
internal static partial class DocComments
{
    private static readonly ConcurrentDictionary<Assembly, Dictionary<string, XElement>> Members = new();

    public static string? Of(Type type) => SummaryOf(type.Assembly, $"T:{NameOf(type)}");

    public static string? Of(MemberInfo member) =>
        SummaryOf(member.Module.Assembly, $"{(member is FieldInfo ? 'F' : 'P')}:{NameOf(member.DeclaringType!)}.{member.Name}");

    private static string? NameOf(Type type) => (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName;

    private static Dictionary<string, XElement> MembersOf(Assembly assembly) =>
        XDocument.Load(Path.ChangeExtension(assembly.Location, ".xml"))
            .Descendants("member")
            .DistinctBy(member => member.Attribute("name")!.Value)
            .ToDictionary(member => member.Attribute("name")!.Value);

    private static string? SummaryOf(Assembly assembly, string id)
    {
        var summary = Members.GetOrAdd(assembly, MembersOf).GetValueOrDefault(id)?.Element("summary");
        return summary is null ? null : Spaces().Replace(string.Concat(summary.Nodes().Select(MarkdownOf)), " ").Trim();
    }

    private static string MarkdownOf(XNode node) => node switch
    {
        XText text => text.Value,
        XElement element when element.Attribute("cref") is { } target => $"`{WireNameOf(target.Value)}`",
        XElement element when element.Attribute("name") is { } name => $"`{JsonNamingPolicy.CamelCase.ConvertName(name.Value)}`",
        XElement element => $"`{element.Value}`",
        _ => "",
    };

    /// <summary>A type keeps its name, which is also its schema's; a property is known by its key.</summary>
    private static string WireNameOf(string target)
    {
        var name = target.Split('.')[^1];
        return target.StartsWith("T:", StringComparison.Ordinal) ? name : JsonNamingPolicy.CamelCase.ConvertName(name);
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
