using System.Globalization;
using System.Text;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>The header of one FITS header-and-data unit, HDU for short (FITS 4.0, section 4).</summary>
internal sealed class FitsHeader(int index)
{
    public const int CardBytes = 80;
    public const int BlockBytes = 2880;

    /// <summary>Far more than any file holds, and few enough for a double to count exactly.</summary>
    private const long MostDataBytes = 1L << 50;

    private readonly Dictionary<string, string> values = [];

    /// <summary>0 for the primary HDU.</summary>
    public int Index => index;

    public string Kind => index == 0 ? "IMAGE" : Text("XTENSION") ?? "";

    public bool IsCompressedImage => Kind == "BINTABLE" && Text("ZIMAGE") == "T";

    public bool IsTable => Kind is "BINTABLE" or "TABLE" && !IsCompressedImage;

    /// <summary>The size of the data, without padding (equation 2).</summary>
    public long DataBytes
    {
        get
        {
            var axes = Axes("NAXIS");
            var arrayValues = axes.Length == 0 ? 0 : axes.Aggregate(1.0, (product, axis) => product * axis);
            var bytesPerValue = Math.Abs(BitsPerPixel("BITPIX")) / 8.0;
            var groups = Whole("GCOUNT", 0, int.MaxValue, fallback: 1);
            var extraValues = Whole("PCOUNT", 0, MostDataBytes, fallback: 0);
            var bytes = bytesPerValue * groups * (extraValues + arrayValues);
            if (bytes is not < MostDataBytes)
                throw Error("claims an impossible size");
            return (long)bytes;
        }
    }

    public static long Padded(long bytes) => (bytes + BlockBytes - 1) / BlockBytes * BlockBytes;

    /// <returns>False at the END card.</returns>
    public bool Add(ReadOnlySpan<byte> card)
    {
        var name = Encoding.Latin1.GetString(card[..8]).TrimEnd();
        if (card[8] == '=')
            values.TryAdd(name, Value(Encoding.Latin1.GetString(card[9..]).Trim()));
        return name != "END";
    }

    public string? Text(string name) => values.GetValueOrDefault(name) is { Length: > 0 } text ? text : null;

    public double? Number(string name) => Text(name) switch
    {
        null => null,
        var text when double.TryParse(text.Replace('D', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number) => number,
        var text => throw Error($"has {name} = {text}, which is not a number"),
    };

    public long? Whole(string name) => Text(name) switch
    {
        null => null,
        var text when long.TryParse(text, CultureInfo.InvariantCulture, out var number) => number,
        var text => throw Error($"has {name} = {text}, which is not a whole number"),
    };

    public long Whole(string name, long least, long most, long? fallback = null)
    {
        var value = Whole(name) ?? fallback ?? throw Error($"lacks the keyword {name}");
        if (value < least || value > most)
            throw Error($"has {name} = {value}; {least} to {most} is supported");
        return value;
    }

    public int BitsPerPixel(string name)
    {
        var bits = Whole(name, -64, 64);
        if (bits is not (8 or 16 or 32 or 64 or -32 or -64))
            throw Error($"has {name} = {bits}, which FITS does not define");
        return (int)bits;
    }

    public long[] Axes(string name) =>
        [.. Enumerable.Range(1, (int)Whole(name, 0, 999)).Select(axis => Whole(name + axis, 0, int.MaxValue))];

    public InputException Error(string cause) => new($"HDU {index} of the FITS file {cause}.");

    private static string Value(string field)
    {
        if (!field.StartsWith('\''))
            return field.Split('/')[0].Trim();

        var text = new StringBuilder();
        for (var i = 1; i < field.Length; i++)
        {
            // A doubled quote stands for one, and a single quote ends the text.
            if (field.AsSpan(i).StartsWith("''"))
                i++;
            else if (field[i] == '\'')
                break;
            text.Append(field[i]);
        }

        return text.ToString().TrimEnd();
    }
}
