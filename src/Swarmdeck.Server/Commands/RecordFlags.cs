using System.CommandLine;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.Commands;

/// <summary>A flag for each key of a record of options, with the record's own description: <c>raUnit</c> is <c>--ra-unit</c>.</summary>
internal sealed class RecordFlags<T>
    where T : new()
{
    private readonly Dictionary<string, Option<string?>> flags = NamedOptions.Of(typeof(T)).ToDictionary(
        option => option.Key,
        option => new Option<string?>(Terminal.FlagOf(option.Key))
        {
            Description = DocComments.Of(option.Property)?.Replace("`", "", StringComparison.Ordinal),
            HelpName = option.Property.PropertyType == typeof(string) ? "NAME" : "NUMBER",
        });

    public Command AddTo(Command command)
    {
        foreach (var flag in flags.Values)
            command.Add(flag);
        return command;
    }

    public T Read(ParseResult parsed) =>
        NamedOptions.Read<T>(key => parsed.GetValue(flags[key]), (key, text) => $"{Terminal.FlagOf(key)} cannot be '{text}'.");
}
