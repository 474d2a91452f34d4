using System.CommandLine;
using System.Reflection;
using Swarmdeck.Contracts;
using Swarmdeck.Server.OpenApi;

namespace Swarmdeck.Server.Commands;

/// <summary>A flag for each key of a record of options: <c>raUnit</c> is <c>--ra-unit</c>.</summary>
internal sealed class RecordFlags<T>
    where T : new()
{
    private readonly Dictionary<string, RecordFlag> flags =
        NamedOptions.Of(typeof(T)).ToDictionary(option => option.Key, option => new RecordFlag(option.Key, option.Property));

    public Command AddTo(Command command)
    {
        foreach (var flag in flags.Values)
            command.Add(flag);
        return command;
    }

    public T Read(ParseResult parsed) =>
        NamedOptions.Read<T>(key => parsed.GetValue(flags[key]), (key, text) => $"{Terminal.FlagOf(key)} cannot be '{text}'.");
}

internal sealed class RecordFlag(string key, PropertyInfo property) : Option<string?>(Terminal.FlagOf(key))
{
    /// <summary>Takes the property's own description. Only help needs that, and reading it would slow the start of every command.</summary>
    public void Describe()
    {
        Description = DocComments.Of(property)?.Replace("`", "", StringComparison.Ordinal);
        HelpName = property switch
        {
            _ when property.IsDefined(typeof(AngleAttribute)) => "ANGLE",
            _ when property.PropertyType == typeof(string) => "NAME",
            _ => "NUMBER",
        };
    }
}
