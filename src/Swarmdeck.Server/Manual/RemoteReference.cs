using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Server.OpenApi;
using static Swarmdeck.Server.Manual.MarkdownWriter;

namespace Swarmdeck.Server.Manual;

/// <summary>The reference of what an adapter is sent, from the records of the commands.</summary>
internal static class RemoteReference
{
    private static readonly JsonSerializerOptions Json = new(WireJson.Options) { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    public static string Write()
    {
        var page = new MarkdownWriter("Remote commands", """
            What the server sends by [the remote-driver protocol](../hardware.md#the-remote-driver-protocol-version-1), and what an adapter
            answers. A dot leads into an object, and `[]` into a list.
            """);
        var kinds = KnownKinds.All.Where(kind => kind.Info.Drivers.Contains(DriverSpec.Remote));
        foreach (var (scope, assembly) in DeclaringAssemblies.Of(kinds))
        {
            var commands = assembly.GetTypes().Where(type => type.IsDefined(typeof(CommandAttribute))).ToList();
            if (commands.Count > 0)
                page.Heading(2, scope);
            foreach (var command in commands)
                WriteCommand(page, command);
        }

        return page.ToString();
    }

    private static void WriteCommand(MarkdownWriter page, Type command)
    {
        var declared = CommandAttribute.Of(command);
        var optional = declared.Optional ? "It is sent only if the adapter's hello offers it." : null;
        var effect = declared.Effect switch
        {
            CommandEffect.Moves => "It is never sent while the installation is stopped or exposing.",
            CommandEffect.Rescues => "It is sent even while the installation is stopped or exposing.",
            _ => null,
        };
        page.Heading(3, declared.Name);
        page.Paragraph(string.Join(' ', new[] { DocComments.Of(command), effect, optional }.OfType<string>()));
        page.Table(["Key", "Is", "Meaning"], RowsOf(command, "args").Concat(RowsOf(ReplyOf(command), "result")));
    }

    private static Type ReplyOf(Type command) => command.IsGenericType ? command.GenericTypeArguments[0] : ReplyOf(command.BaseType!);

    private static IEnumerable<string?[]> RowsOf(Type type, string path)
    {
        var info = InfoOf(type);
        if (info.Kind == JsonTypeInfoKind.Enumerable)
            return RowsOf(info.ElementType!, $"{path}[]");
        return info.Properties.Where(IsSent).SelectMany(RowsOfKey);

        IEnumerable<string?[]> RowsOfKey(JsonPropertyInfo key)
        {
            string?[] own = [Code($"{path}.{key.Name}"), ShapeOf(key.PropertyType), DocComments.Of((MemberInfo)key.AttributeProvider!)];
            return RowsOf(key.PropertyType, $"{path}.{key.Name}").Prepend(own);
        }
    }

    private static bool IsSent(JsonPropertyInfo key) =>
        key is { Get: not null } and ({ Set: not null } or { AssociatedParameter: not null })
        && ((MemberInfo)key.AttributeProvider!).GetCustomAttribute<JsonIgnoreAttribute>()?.Condition != JsonIgnoreCondition.Always;

    private static JsonTypeInfo InfoOf(Type type) => Json.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type);

    private static string ShapeOf(Type type)
    {
        var info = InfoOf(type);
        return info.Kind switch
        {
            JsonTypeInfoKind.Object => "object",
            JsonTypeInfoKind.Enumerable => $"list of {ShapeOf(info.ElementType!)}",
            JsonTypeInfoKind.Dictionary => $"by id: {ShapeOf(info.ElementType!)}",
            _ when info.Type == typeof(string) => "text",
            _ when info.Type == typeof(bool) => "true or false",
            _ when info.Type.IsPrimitive => "number",

            // What is left are points, which are written as their coordinates.
            _ => info.Type == typeof(Vec2) ? Code("[x, y]") : Code("[x, y, z]"),
        };
    }
}
