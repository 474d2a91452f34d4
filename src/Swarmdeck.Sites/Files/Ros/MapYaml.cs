using System.Globalization;
using System.Text.Json;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// The keys of a ROS map's YAML. Maps that were edited by hand are often not quite YAML, with a tab or a missing space. Those are read
/// again with each line made regular, and come with a warning. Where a key is repeated, the last counts.
/// </summary>
internal sealed class MapYaml
{
    private readonly Dictionary<string, (List<string> Values, long Line)> entries = [];
    private readonly string name;

    /// <param name="name">What messages call the file: "map" or "keep-out mask".</param>
    public MapYaml(string text, string name)
    {
        this.name = name;
        text = text.TrimStart('\uFEFF');
        if (TryParse(text) is not { } flaw)
            return;

        Flaw = $"The {name} is not valid YAML {flaw}.";
        entries.Clear();
        if (TryParse(MadeRegular(text)) is not null)
            throw new InputException(Flaw);
    }

    /// <summary>Why the text had to be made regular; null if it was YAML.</summary>
    public string? Flaw { get; }

    public IEnumerable<string> Keys => entries.Keys;

    /// <summary>Null if the key is missing.</summary>
    public string? Text(string key) => entries.TryGetValue(key, out var entry) ? string.Join(',', entry.Values) : null;

    public string RequiredText(string key) => Text(key) ?? throw Missing(key);

    public double Number(string key, double? usual = null) => Text(key) is null && usual is { } value ? value : Numbers(key, count: 1)[0];

    /// <summary>From a list, or from one value with commas in it.</summary>
    public double[] Numbers(string key, int count)
    {
        var text = RequiredText(key);
        var numbers = Array.ConvertAll(text.Split(',', StringSplitOptions.RemoveEmptyEntries), NumberOrNaN);
        if (numbers.Length == count && numbers.All(double.IsFinite))
            return numbers;

        var wanted = count == 1 ? "a number" : $"{count} numbers";
        throw new InputException($"On line {entries[key].Line}, the {name}'s {key} must be {wanted}, not {Notes.Quote(text)}.");
    }

    private static double NumberOrNaN(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    /// <summary>Each key on the line that it had, with its value and the items of any list below it in quotes. All else is blank.</summary>
    private static string MadeRegular(string text)
    {
        var lines = text.Split('\n');
        var entries = new (string Key, List<string> Values)?[lines.Length];
        List<string> latest = [];
        foreach (var (index, line) in lines.Select(line => line.Split('#')[0].Trim()).Index())
        {
            if (line.StartsWith("- ", StringComparison.Ordinal))
            {
                latest.Add(line[2..]);
            }
            else if (line.Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var value])
            {
                latest = [value.Trim('"', '\'', '[', ']')];
                entries[index] = (key, latest);
            }
        }
        return string.Join('\n', entries.Select(entry => entry is var (key, values) ? $"{Quoted(key)}: {ListOf(values)}" : ""));
    }

    private static string ListOf(List<string> values) => $"[{string.Join(", ", values.Select(Quoted))}]";

    /// <summary>A JSON string is a YAML one too, whatever it holds.</summary>
    private static string Quoted(string text) => JsonSerializer.Serialize(text);

    /// <summary>In a value without quotes, a comment may follow with no space before it.</summary>
    private static string ValueOf(Scalar scalar)
    {
        if (scalar.Style != ScalarStyle.Plain)
            return scalar.Value;
        if (scalar.End.Line > scalar.Start.Line && scalar.Value != "")
            throw new YamlException(scalar.End, scalar.End, "A value runs on from the line before");
        return scalar.Value.Split('#')[0];
    }

    /// <summary>One value, or all those in a list.</summary>
    private static List<string> ReadValues(Parser parser)
    {
        var values = new List<string>();
        var depth = 0;
        do
        {
            var part = parser.Consume<ParsingEvent>();
            depth += part.NestingIncrease;
            if (part is Scalar scalar)
                values.Add(ValueOf(scalar));
        }
        while (depth > 0);
        return values;
    }

    private InputException Missing(string key) => new($"The {name} gives no {key}. {Flaw}".TrimEnd());

    /// <summary>Reads the parser's events, so that neither deep nesting nor aliases can make a small file costly.</summary>
    /// <returns>Where and why it is not YAML; null if it is.</returns>
    private string? TryParse(string text)
    {
        var parser = new Parser(new StringReader(text));
        try
        {
            parser.Consume<StreamStart>();
            while (!parser.Accept<StreamEnd>(out _))
            {
                if (parser.TryConsume<Scalar>(out var key))
                    ReadEntry(key, parser);
                else if (parser.Accept<SequenceStart>(out _))
                    ReadValues(parser);
                else
                    parser.MoveNext();
            }
            return null;
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            var line = (error as YamlException)?.Start.Line ?? parser.Current?.End.Line ?? 1;
            return $"on line {line}: {error.Message.TrimEnd('.')}";
        }
    }

    /// <summary>The keys of a nested mapping are read as if they stood at the top.</summary>
    private void ReadEntry(Scalar key, Parser parser)
    {
        var keyText = ValueOf(key);
        if (parser.Accept<Scalar>(out _) || parser.Accept<SequenceStart>(out _) || parser.Accept<AnchorAlias>(out _))
            entries[keyText] = (ReadValues(parser), key.Start.Line);
        else if (parser.Accept<DocumentEnd>(out _) && keyText != "")
            throw new YamlException(key.Start, key.End, "A key needs a colon and a space after it");
    }
}
