using System.Globalization;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>A FIELD of a VOTable, as far as reading its cells needs it (VOTable 1.4, sections 2.1 and 2.2).</summary>
internal sealed record VoField(string Name, string? DataType, string? ArraySize)
{
    /// <summary>The value that stands for "none".</summary>
    public string? Null { get; init; }

    /// <summary>Whether each cell begins with the length of its last dimension.</summary>
    public bool IsVariable { get; } = ArraySize?.TrimEnd().EndsWith('*') == true;

    /// <summary><see cref="Null"/> as a whole number, if it is one.</summary>
    public long? WholeNull() => long.TryParse(Null, CultureInfo.InvariantCulture, out var value) ? value : null;

    public int BitsPerItem() => DataType switch
    {
        "bit" => 1,
        "boolean" or "unsignedByte" or "char" => 8,
        "short" or "unicodeChar" => 16,
        "int" or "float" => 32,
        "long" or "double" or "floatComplex" => 64,
        "doubleComplex" => 128,
        _ => throw Unsupported($"the datatype {Notes.Quote(DataType)}"),
    };

    /// <summary>The product of the dimensions that are fixed.</summary>
    public int FixedItems()
    {
        var items = 1L;
        foreach (var size in (ArraySize?.Split('x') ?? []).SkipLast(IsVariable ? 1 : 0))
        {
            if (!uint.TryParse(size, CultureInfo.InvariantCulture, out var length) || items * length > TableLimits.MaxRowLength)
                throw Unsupported($"the arraysize {Notes.Quote(ArraySize)}");
            items *= length;
        }

        return (int)items;
    }

    private InputException Unsupported(string what) => new($"The VOTable's field {Notes.Quote(Name)} has {what}, which is not supported.");
}
