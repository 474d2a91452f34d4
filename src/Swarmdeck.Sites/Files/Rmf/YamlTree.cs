using Swarmdeck.Core.Input;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Swarmdeck.Sites.Files;

/// <summary>Builds <see cref="YamlValue"/>s from the parser's events, within limits. An alias counts as all that it stands for.</summary>
internal sealed class YamlTree
{
    // The largest of Open-RMF's own buildings has 274,000 characters and 50,000 values, nested 7 deep.
    private const int MostCharacters = 8 << 20;
    private const int MostValues = 600_000;
    private const int DeepestNesting = 32;

    private readonly Dictionary<AnchorName, (YamlValue Value, long Size)> anchors = [];
    private readonly Scanner scanner;
    private readonly Parser parser;
    private long values;

    private YamlTree(string text)
    {
        scanner = new Scanner(new StringReader(text));
        parser = new Parser(scanner);
    }

    /// <param name="name">What messages call the file.</param>
    public static YamlValue Read(string text, string name)
    {
        if (text.Length > MostCharacters)
            throw new InputTooLargeException($"The {name} is over the limit of {MostCharacters >> 20} MB.");

        var tree = new YamlTree(text);
        try
        {
            tree.parser.Consume<StreamStart>();
            tree.parser.Consume<DocumentStart>();
            return tree.ReadValue(depth: 0);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            // Some of the scanner's errors have no place, and give the first line.
            var line = error is YamlException { Start.Line: > 1 } placed ? placed.Start.Line : tree.scanner.CurrentPosition.Line;
            throw new InputException($"The {name} is not valid YAML on line {line}: {error.Message.TrimEnd('.')}.");
        }
    }

    private YamlValue ReadValue(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!anchors.TryGetValue(alias.Value, out var known))
                throw new YamlException(alias.Start, alias.End, "An alias has no anchor before it");
            Count(known.Size, alias);
            return known.Value;
        }

        var start = parser.Consume<NodeEvent>();
        if (depth > DeepestNesting)
            throw new InputTooLargeException($"On line {start.Start.Line}, the YAML is nested deeper than the limit of {DeepestNesting}.");

        var valuesBefore = values;
        Count(1, start);
        var value = start switch
        {
            Scalar scalar => new YamlValue(start.Start.Line) { Text = IsNull(scalar) ? null : scalar.Value },
            SequenceStart => new YamlValue(start.Start.Line) { Items = ReadItems(depth + 1) },
            _ => new YamlValue(start.Start.Line) { Entries = ReadEntries(depth + 1) },
        };
        if (!start.Anchor.IsEmpty)
            anchors[start.Anchor] = (value, values - valuesBefore);
        return value;
    }

    private static bool IsNull(Scalar scalar) => scalar is { Style: ScalarStyle.Plain, Value: "" or "~" or "null" };

    private List<YamlValue> ReadItems(int depth)
    {
        var items = new List<YamlValue>();
        while (!parser.TryConsume<SequenceEnd>(out _))
            items.Add(ReadValue(depth));
        return items;
    }

    private List<(string Key, YamlValue Value)> ReadEntries(int depth)
    {
        Checkpoint.Pass();
        var entries = new List<(string Key, YamlValue Value)>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadValue(depth).Text ?? "";
            var value = ReadValue(depth);

            // The last of a key counts, so what is merged in goes before the mapping's own.
            if (key == "<<")
                entries.InsertRange(0, value.Items.Reverse().Append(value).SelectMany(merged => merged.Entries));
            else
                entries.Add((key, value));
        }
        return entries;
    }

    private void Count(long more, ParsingEvent at)
    {
        values += more;
        if (values > MostValues)
        {
            throw new InputTooLargeException(
                $"By line {at.Start.Line}, the YAML has more than the limit of {MostValues} values, counting those of its aliases.");
        }
    }
}
