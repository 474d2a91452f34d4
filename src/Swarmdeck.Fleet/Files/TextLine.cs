using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Files;

/// <summary>A line of a benchmark's text file, trimmed, with its number from 1.</summary>
internal sealed record TextLine(string Text, int Number)
{
    /// <summary>Those that are not blank.</summary>
    public static List<TextLine> AllOf(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.TrimEntries).Select((line, index) => new TextLine(line, index + 1));
        return [.. lines.Where(line => line.Text != "")];
    }

    public InputException Error(string cause) => new($"On line {Number}, {cause}.");
}
