using System.Collections;
using System.Collections.Concurrent;
using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json.Serialization.Metadata;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Input;

/// <summary>
/// Holds a record to the limits that its properties declare, which are also those of its schema: <c>[Range]</c> on a number,
/// <c>[Years]</c> on a time, <c>[AllowedValues]</c> on a name, and <c>[Length]</c> on a list or on one line of text. Null passes them all.
/// </summary>
public static class DeclaredLimits
{
    private static readonly ConcurrentDictionary<Type, bool> HasLimits = new();
    private static readonly ConcurrentDictionary<Type, LimitedProperty[]> Properties = new();

    /// <param name="path">The key that holds it, where it is part of something larger.</param>
    /// <exception cref="InputException">Names the first key that is past its limit.</exception>
    public static void Check(object? value, string path = "")
    {
        // A plan has a million numbers and no limits, so what cannot fail is not walked.
        if (value is null || !CanFail(value.GetType()))
            return;

        switch (value)
        {
            case IDictionary entries:
                foreach (DictionaryEntry entry in entries)
                    Check(entry.Value, StrictJson.Join(path, $"{entry.Key}"));
                break;
            case IEnumerable items:
                foreach (var (index, item) in items.Cast<object?>().Index())
                    Check(item, $"{path}[{index}]");
                break;
            default:
                CheckProperties(value, path);
                break;
        }
    }

    private static void CheckProperties(object record, string path)
    {
        foreach (var (property, limits) in Properties.GetOrAdd(record.GetType(), LimitedPropertiesOf))
        {
            if (property.Get!(record) is not { } value)
                continue;

            var key = StrictJson.Join(path, property.Name);
            foreach (var limit in limits)
                CheckLimit(limit, value, property.Name, key);
            Check(value, key);
        }
    }

    private static void CheckLimit(object limit, object value, string name, string key)
    {
        switch (limit, value)
        {
            case (RangeAttribute range, _):
                Require.InRange(NumberOf(value), NumberOf(range.Minimum), NumberOf(range.Maximum), key);
                break;
            case (YearsAttribute years, DateTime time):
                Require.InRange(time.Year, years.First, years.Last, $"The year of {key}");
                break;
            case (AllowedValuesAttribute allowed, string given):
                Spelling.Pick(name, given, allowed.Values.OfType<string>(), known => known);
                break;
            case (LengthAttribute length, string text) when length.MinimumLength > 0 || !string.IsNullOrWhiteSpace(text):
                Require.Text(text, length.MaximumLength, key);
                break;
            case (LengthAttribute length, IEnumerable items and not string):
                Require.InRange(items.Cast<object?>().Count(), length.MinimumLength, length.MaximumLength, $"The number of {key}");
                break;
        }
    }

    private static double NumberOf(object value) => Convert.ToDouble(value, CultureInfo.InvariantCulture);

    private static bool CanFail(Type type) => HasLimits.GetOrAdd(type, outer => ReachesLimit(outer, []));

    private static bool ReachesLimit(Type type, HashSet<Type> seen)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (!seen.Add(type))
            return false;

        var info = StrictJson.Options.GetTypeInfo(type);
        return info.Kind switch
        {
            JsonTypeInfoKind.Object => Given(info).Any(one => LimitsOf(one).Length > 0 || ReachesLimit(one.PropertyType, seen)),
            JsonTypeInfoKind.Enumerable or JsonTypeInfoKind.Dictionary => ReachesLimit(info.ElementType!, seen),
            _ => false,
        };
    }

    private static LimitedProperty[] LimitedPropertiesOf(Type type) =>
    [
        .. Given(StrictJson.Options.GetTypeInfo(type))
            .Select(property => new LimitedProperty(property, LimitsOf(property)))
            .Where(limited => limited.Limits.Length > 0 || CanFail(limited.Property.PropertyType)),
    ];

    /// <summary>The properties that a user gives, without those that are worked out from them.</summary>
    private static IEnumerable<JsonPropertyInfo> Given(JsonTypeInfo info) => info.Properties
        .Where(property => property.Get is not null && (property.Set is not null || property.AssociatedParameter is not null));

    private static object[] LimitsOf(JsonPropertyInfo property)
    {
        var attributes = property.AttributeProvider?.GetCustomAttributes(inherit: true) ?? [];
        return Array.FindAll(attributes, one => one is ValidationAttribute or YearsAttribute);
    }

    private sealed record LimitedProperty(JsonPropertyInfo Property, object[] Limits);
}
