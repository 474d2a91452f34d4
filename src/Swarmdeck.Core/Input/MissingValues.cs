using System.Collections;
using System.Text.Json.Serialization.Metadata;

namespace Swarmdeck.Core.Input;

/// <summary>Finds the nulls that lenient JSON leaves where a record's type allows none: for a key left out, or in a list.</summary>
internal static class MissingValues
{
    /// <exception cref="InputException">Names the first.</exception>
    public static void Refuse(object? value, string path = "")
    {
        if (value is null)
            throw new InputException($"{path} is missing.");

        var info = StrictJson.Options.GetTypeInfo(value.GetType());
        if (info is { Kind: JsonTypeInfoKind.Enumerable, ElementType.IsValueType: false })
        {
            foreach (var (index, item) in ((IEnumerable)value).Cast<object?>().Index())
                Refuse(item, $"{path}[{index}]");
        }

        foreach (var property in info.Properties.Where(property => property.Set is not null || property.AssociatedParameter is not null))
        {
            if (property.Get is { } get && get(value) is var held && (held is not null || !property.IsGetNullable))
                Refuse(held, StrictJson.Join(path, property.Name));
        }
    }
}
