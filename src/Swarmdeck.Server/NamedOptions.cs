using System.Globalization;
using System.Reflection;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server;

/// <summary>Reads a record of optional numbers and names from text by key, as a query and the flags of a command both give it.</summary>
internal static class NamedOptions
{
    public static IEnumerable<(string Key, PropertyInfo Property)> Of(Type record) =>
        record.GetProperties().Select(property => (JsonNamingPolicy.CamelCase.ConvertName(property.Name), property));

    /// <param name="textOf">Null for a key that was not given.</param>
    /// <param name="refusal">The error for a key whose text is not the number that it must be.</param>
    public static T Read<T>(Func<string, string?> textOf, Func<string, string, string> refusal)
        where T : new()
    {
        var record = new T();
        foreach (var (key, property) in Of(typeof(T)))
        {
            // A form sends an empty box as an empty value.
            if (textOf(key) is { Length: > 0 } text)
                property.SetValue(record, Parse(text, property) ?? throw new InputException(refusal(key, text)));
        }

        DeclaredLimits.Check(record);
        return record;
    }

    private static object? Parse(string text, PropertyInfo property)
    {
        var type = property.PropertyType;
        if (property.GetCustomAttribute<AngleAttribute>() is { } angle)
            return AngleText.Degrees(text, angle.IsRightAscension);
        if (type == typeof(double?))
            return double.TryParse(text, CultureInfo.InvariantCulture, out var number) ? number : null;
        if (type == typeof(int?))
            return int.TryParse(text, CultureInfo.InvariantCulture, out var count) ? count : null;
        return type == typeof(DateTime?) ? Require.Time(text, JsonNamingPolicy.CamelCase.ConvertName(property.Name)) : text;
    }
}
