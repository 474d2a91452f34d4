using System.Text.RegularExpressions;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Files;

/// <summary>
/// Reads TLE, 3LE and OMM files, told apart by their content. A set that cannot be trusted is left out, with a warning that says why.
/// </summary>
public static partial class ElementFile
{
    public const int MaxBytes = 128 << 20;

    /// <param name="file">It must be able to seek.</param>
    /// <param name="ignoreChecksums">Take a TLE whose checksum is wrong, with a warning.</param>
    /// <exception cref="InputException">The file holds no usable element set.</exception>
    public static ElementCatalogue Read(Stream file, bool ignoreChecksums = false)
    {
        // A workbook is a zip file or, in the older format, a compound document.
        var workbook = (file.ReadByte(), file.ReadByte(), file.ReadByte()) is ('P', 'K', 3) or (0xD0, 0xCF, 0x11);
        file.Position = 0;
        return workbook ? OmmFile.ReadTable(file) : Read(TextFile.ReadAll(file, MaxBytes), ignoreChecksums);
    }

    internal static ElementCatalogue Read(string text, bool ignoreChecksums = false) => text.AsSpan().TrimStart().TrimStart('\uFEFF') switch
    {
        [] => throw new InputException("The file is empty."),
        _ when JsonKey().IsMatch(text) => OmmFile.ReadJson(text.TrimStart('\uFEFF')),
        ['<', ..] when OmmKey().IsMatch(text) => OmmFile.ReadXml(text.TrimStart('\uFEFF').TrimStart()),
        _ when KvnKey().IsMatch(text) => OmmFile.ReadKvn(text),
        _ when OmmKey().IsMatch(text) && !TleLine().IsMatch(text) =>
            OmmFile.ReadTable(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(text))),
        _ when TleLine().IsMatch(text) => TleFile.Read(text, ignoreChecksums),
        _ => throw new InputException(
            "The file holds no element sets: it has neither the lines of a TLE nor the keys of an OMM, such as MEAN_MOTION. "
            + "Positions and velocities cannot stand in for them."),
    };

    /// <summary>Whether a text is meant as a file of element sets, sound or not.</summary>
    internal static bool Resembles(string text) =>
        OmmKey().IsMatch(text) || TleLine().IsMatch(text) || text.Contains("norad_", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("MEAN[_ ]?MOTION", RegexOptions.IgnoreCase)]
    private static partial Regex OmmKey();

    [GeneratedRegex(@"MEAN_MOTION""\s{0,40}:", RegexOptions.IgnoreCase)]
    private static partial Regex JsonKey();

    [GeneratedRegex(@"MEAN_MOTION[ \t\u00A0]{0,40}=", RegexOptions.IgnoreCase)]
    private static partial Regex KvnKey();

    [GeneratedRegex(@"(?:^|[\r\n])[ \t\u00A0\uFEFF]{0,40}[12][ \u00A0]{1,5}[A-Z]?[0-9]{1,6}[A-Z]?[ \u00A0][^\r\n]{0,20}[0-9]\.[0-9]{4}")]
    private static partial Regex TleLine();
}
