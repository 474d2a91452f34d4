using System.Globalization;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Files;

/// <summary>
/// A scalar, a list or a mapping of a YAML file, which knows its line. What is missing is an empty value on its parent's line.
/// </summary>
internal sealed class YamlValue(long line)
{
    /// <summary>Null for a list, a mapping or a missing value.</summary>
    public string? Text { get; init; }

    public IReadOnlyList<YamlValue> Items { get; init; } = [];

    public IReadOnlyList<(string Key, YamlValue Value)> Entries { get; init; } = [];

    public bool IsTrue => Text?.ToLowerInvariant() is "true" or "yes" or "on" or "1";

    public YamlValue this[int index] => index < Items.Count ? Items[index] : new YamlValue(line);

    public YamlValue this[string key] => Entries.LastOrDefault(entry => entry.Key == key).Value ?? new YamlValue(line);

    /// <param name="what">As the error should name it: "a lift's width".</param>
    /// <param name="usual">For a value that may be missing.</param>
    public double Number(string what, double? usual = null)
    {
        if (string.IsNullOrEmpty(Text))
            return usual ?? throw Error($"{what} is missing");

        var isNumber = double.TryParse(Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        return isNumber && double.IsFinite(number) ? number : throw Error($"{what} must be a number, not {Notes.Quote(Text)}");
    }

    public InputException Error(string cause) => new($"On line {line}, {cause}.");
}
