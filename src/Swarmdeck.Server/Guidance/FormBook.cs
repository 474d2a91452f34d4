using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.Guidance;

/// <summary>Makes a kind's forms from the declarations of its settings and its tasks, as the OpenAPI document is made.</summary>
/// <param name="inMarkdown">Whether descriptions keep the marks around their keys.</param>
internal sealed class FormBook(IKind kind, bool inMarkdown = false)
{
    private static readonly JsonSerializerOptions Json = new(WireJson.Options) { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };

    public KindForms Forms() => new(
        FieldOf(kind.SettingsType),
        [.. kind.TaskTypes.Select(type => new TaskForm(type.Name, type.Description, type.Role, FieldOf(type.RequestType)))]);

    public FormField FormOf(Type record) => FieldOf(record);

    private static FormFieldType ScalarOf(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.String => FormFieldType.Text,
        TypeCode.Boolean => FormFieldType.Boolean,
        TypeCode.Int32 or TypeCode.Int64 => FormFieldType.WholeNumber,
        TypeCode.Double => FormFieldType.Number,
        TypeCode.DateTime => FormFieldType.Time,
        _ when type == typeof(Vec2) => FormFieldType.Pair,
        _ => throw new NotSupportedException($"No form can ask for {type}."),
    };

    private static JsonElement? ElementOf(object? value) => value is null ? null : JsonSerializer.SerializeToElement(value, Json);

    private static double? NumberOf(object? limit) => limit is null ? null : Convert.ToDouble(limit, CultureInfo.InvariantCulture);

    /// <param name="usual">The value that it has if it is left out, from which a group's keys take their own.</param>
    /// <param name="member">The property that has it, or a list of it.</param>
    private FormField FieldOf(Type type, object? usual = null, PropertyInfo? member = null)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        var info = Json.GetTypeInfo(type);
        if (info.Kind == JsonTypeInfoKind.Object)
        {
            var fresh = type.GetConstructor(Type.EmptyTypes) is null ? null : Activator.CreateInstance(type);
            var keys = info.Properties.Where(property => property.Set is not null || property.AssociatedParameter is not null);
            return new FormField("", FormFieldType.Group)
            {
                Fields = [.. keys.Select(property => KeyOf(property, usual ?? fresh))],
                Default = ElementOf(usual)?.GetRawText() == ElementOf(fresh)?.GetRawText() ? null : ElementOf(usual),
            };
        }

        var field = info.Kind switch
        {
            JsonTypeInfoKind.Enumerable => new FormField("", FormFieldType.List) { Item = FieldOf(info.ElementType!, member: member) },
            JsonTypeInfoKind.Dictionary when info.ElementType == typeof(byte[]) => new FormField("", FormFieldType.Files),
            _ when ChoicesOf(type, member) is [_, ..] choices => new FormField("", FormFieldType.Choice) { Choices = choices },
            _ => new FormField("", member?.GetCustomAttribute<AskedAsAttribute>()?.Type ?? ScalarOf(type)),
        };
        return field with { Default = ElementOf(usual) };
    }

    private FormField KeyOf(JsonPropertyInfo property, object? owner)
    {
        var member = (PropertyInfo)property.AttributeProvider!;
        var required = new KeySchema(property, isInput: true).IsRequired;
        var usual = owner is null ? property.AssociatedParameter?.DefaultValue : property.Get!(owner);
        var range = member.GetCustomAttribute<RangeAttribute>();
        return FieldOf(property.PropertyType, required ? null : usual, member) with
        {
            Key = property.Name,
            Description = inMarkdown ? DocComments.Of(member) : DocComments.Of(member)?.Replace("`", "", StringComparison.Ordinal),
            Unit = KeyWords.UnitOf(property.Name),
            Required = required,
            Min = NumberOf(range?.Minimum),
            Max = NumberOf(range?.Maximum),
        };
    }

    private IReadOnlyList<string> ChoicesOf(Type type, PropertyInfo? member)
    {
        if (type.IsEnum)
            return [.. Enum.GetNames(type).Select(JsonNamingPolicy.CamelCase.ConvertName)];
        if (member?.IsDefined(typeof(KindMethodAttribute)) == true)
            return kind.Info.Methods;
        return [.. member?.GetCustomAttribute<AllowedValuesAttribute>()?.Values.OfType<string>() ?? []];
    }
}
