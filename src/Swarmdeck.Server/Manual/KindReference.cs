using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Guidance;
using static Swarmdeck.Server.Manual.MarkdownWriter;

namespace Swarmdeck.Server.Manual;

/// <summary>The reference of tasks and of settings, which says just what the dashboard's forms say.</summary>
internal static class KindReference
{
    public static string Tasks()
    {
        var page = new MarkdownWriter("Tasks", """
            Post one to `/api/v1/installations/{id}/tasks`, as `{"type": "park"}` with its keys beside the type. A dry run goes to
            `/api/v1/installations/{id}/preview`, and an amendment to `/api/v1/tasks/{id}/amend`. The records of the results are in
            [the OpenAPI document](../api.md#clients).
            """);
        foreach (var kind in KnownKinds.All)
        {
            page.Heading(2, kind.Info.Name);
            foreach (var type in kind.TaskTypes)
                WriteTask(page, kind, type);
        }

        return page.ToString();
    }

    public static string Settings()
    {
        var page = new MarkdownWriter(
            "Settings", "The keys of an installation's `settings`. A dot leads into an object, and `[]` into a list.");
        foreach (var kind in KnownKinds.All)
        {
            page.Heading(2, kind.Info.Name);
            page.Table(["Choice", "Values"], ChoicesOf(kind.Info));
            WriteKeys(page, "Key", new FormBook(kind, inMarkdown: true).FormOf(kind.SettingsType));
        }

        return page.ToString();
    }

    private static string?[][] ChoicesOf(KindInfo kind) =>
    [
        [Code("preset"), CodeList(kind.Presets)],
        [Code("driver.type"), CodeList(kind.Drivers)],
        ["A simulator's faults", CodeList(kind.Faults.Select(fault => fault.Type))],
    ];

    private static void WriteTask(MarkdownWriter page, IKind kind, TaskType type)
    {
        var forms = new FormBook(kind, inMarkdown: true);
        var role = JsonNamingPolicy.CamelCase.ConvertName($"{type.Role}");
        var dryRun = type.PreviewType is { } preview ? $", and that of its dry run {Code(preview.Name)}" : "";
        page.Heading(3, $"{kind.Info.Name}: {type.Name}");
        page.Paragraph($"{type.Description} It needs the role {Code(role)}. Its result is {Code(type.ResultType.Name)}{dryRun}.");
        WriteKeys(page, "Key", forms.FormOf(type.RequestType));
        if (type.AmendmentType is { } amendment)
            WriteKeys(page, "Key of an amendment", forms.FormOf(amendment));
    }

    private static void WriteKeys(MarkdownWriter page, string heading, FormField record) =>
        page.Table([heading, "Takes", "Default", "Meaning"], RowsOf(record, path: "", seen: []));

    /// <param name="seen">The groups that have been listed, by their keys, each with its path.</param>
    private static IEnumerable<string?[]> RowsOf(FormField group, string path, Dictionary<string, string> seen)
    {
        foreach (var key in group.Fields)
        {
            var inner = key.Item is { Type: FormFieldType.Group } item ? item : key;
            var innerPath = $"{path}{key.Key}{(inner == key ? "" : "[]")}";
            var signature = WireJson.ToElement(inner.Fields).GetRawText();
            var isRepeat = inner.Fields.Count > 0 && !seen.TryAdd(signature, innerPath);
            var meaning = isRepeat ? $"{key.Description} The keys are those of {Code(seen[signature])}." : key.Description;
            yield return [Code(path + key.Key), ValuesOf(key), key.Required ? "Required" : DefaultOf(key), meaning];

            foreach (var row in isRepeat ? [] : RowsOf(inner, $"{innerPath}.", seen))
                yield return row;
        }
    }

    private static string? DefaultOf(FormField key) => key.Default is { } usual && InWords(usual) is { Length: > 0 } words ? words : null;

    private static string InWords(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Number => InWords(value.GetDouble()),
        JsonValueKind.Array => string.Join(", ", value.EnumerateArray().Select(InWords)),
        JsonValueKind.Object => string.Join(", ", value.EnumerateObject().Select(key => $"{Code(key.Name)} {InWords(key.Value)}")),
        JsonValueKind.String => value.GetString() is { Length: > 0 } text ? Code(text) : "",
        _ => Code(value.GetRawText()),
    };

    private static string InWords(double number) =>
        number.ToString(Math.Abs(number) is > 0 and < 1e-6 or > 1e9 ? "0e0" : "#,0.######", CultureInfo.InvariantCulture);

    private static string ValuesOf(FormField key) => key.Type switch
    {
        FormFieldType.Choice => CodeList(key.Choices),
        FormFieldType.Number or FormFieldType.WholeNumber when RangeOf(key) is { } range => $"{range} {key.Unit}",
        FormFieldType.Number => WithUnit("Number", key),
        FormFieldType.WholeNumber => WithUnit("Whole number", key),
        FormFieldType.Boolean => "True or false",
        FormFieldType.Pair => WithUnit("Two numbers", key),
        FormFieldType.StoredField => "A field's id",
        FormFieldType.StoredProgramme => "A programme's id",
        FormFieldType.TextFile => "A file's text",
        FormFieldType.Files => "Files in base 64, by name",
        FormFieldType.Group => "Object",
        FormFieldType.List => key.Item!.Type == FormFieldType.Group ? "List" : $"List: {ValuesOf(key.Item with { Unit = key.Unit })}",
        _ => $"{key.Type}",
    };

    private static string WithUnit(string words, FormField key) => key.Unit is null ? words : $"{words}, in {key.Unit}";

    private static string? RangeOf(FormField key) =>
        key is { Min: { } least, Max: { } most } ? $"{InWords(least)} to {InWords(most)}" : null;
}
