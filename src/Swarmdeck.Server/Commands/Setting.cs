using System.CommandLine;
using System.Globalization;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Commands;

/// <summary>A flag that the environment may give instead: <c>--node-name</c> is also SWARMDECK_NODE_NAME.</summary>
internal sealed class Setting : Option<string?>
{
    public Setting(string name, string helpName, string description)
        : base(name)
    {
        HelpName = helpName;
        Description = $"{description} Also {VariableOf(name)}.";
    }

    public static Setting Data { get; } = new("--data", "DIR", "The folder for simulators and the SQLite store.");

    public static Setting Database { get; } = new("--database", "CONNECTION", "A PostgreSQL connection string; without one, SQLite.");

    public static Setting KeyFile { get; } =
        new("--key-file", "FILE", "Holds the key that stored secrets are encrypted under; by default one in the data folder.");

    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    public string? In(ParseResult parsed) => parsed.GetValue(this) ?? Variable(VariableOf(Name));

    public double? NumberIn(ParseResult parsed, double least, double most)
    {
        if (In(parsed) is not { } text)
            return null;
        if (!double.TryParse(text, CultureInfo.InvariantCulture, out var number))
            throw new InputException($"{Name} must be a number, not '{text}'.");
        return Require.InRange(number, least, most, Name);
    }

    private static string VariableOf(string name) => $"SWARMDECK_{name[2..].Replace('-', '_').ToUpperInvariant()}";
}
