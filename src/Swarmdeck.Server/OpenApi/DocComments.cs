using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.OpenApi;

/// <summary>The doc comments of Contracts as Markdown. They are the one place where a key is described.</summary>
internal static partial class DocComments
{
    private static readonly Lazy<Dictionary<string, XElement>> Members = new(() =>
        XDocument.Load(Path.ChangeExtension(typeof(TaskType).Assembly.Location, ".xml"))
            .Descendants("member")
            .ToDictionary(member => member.Attribute("name")!.Value));

    public static string? Of(Type type) => SummaryOf($"T:{NameOf(type)}");

    public static string? Of(MemberInfo member) =>
        SummaryOf($"{(member is FieldInfo ? 'F' : 'P')}:{NameOf(member.DeclaringType!)}.{member.Name}");

    private static string? NameOf(Type type) => (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName;

    private static string? SummaryOf(string id) => Members.Value.GetValueOrDefault(id)?.Element("summary") is { } summary
        ? Spaces().Replace(string.Concat(summary.Nodes().Select(MarkdownOf)), " ").Trim()
        : null;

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
