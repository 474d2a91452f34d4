using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using static Swarmdeck.FocalPlane.Catalogues.TileJson;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>
/// Reads a TAIPAN tile definition. Its three dialects disagree with their own <c>schemaID</c>, so it goes by the keys that it finds;
/// those of our own target lists are among them.
/// </summary>
internal sealed partial class TileCatalogue
{
    /// <summary>A tile is parsed whole, so it has a lower limit than a table.</summary>
    private const int MaxBytes = 64 << 20;

    private const int LongestNumberInName = 30;
    private const string NeedsPosition = "needs ra from 0 to 360 and dec from -90 to 90, in degrees or sexagesimal";

    private static readonly (string Key, TargetRole Role)[] Lists =
        [("targets", TargetRole.Science), ("guideStars", TargetRole.Guide), ("sky", TargetRole.Sky)];

    private static readonly string[] Numbers = ["pmRA", "pmDec", "priority"];

    private readonly Notes notes;

    /// <summary>Where each item read so far stands, such as <c>sky[3]</c>.</summary>
    private readonly List<string> places = [];

    private readonly Dictionary<string, string> placeOfRobot = [];
    private readonly TargetCollector targets;

    private TileCatalogue(JsonElement tile, CatalogueOptions options, Notes notes)
    {
        this.notes = notes;
        var centre = Get(tile, "fieldCentre", "fieldCenter");
        var own = Position(centre ?? tile);
        if (own is null && centre is not null && options.Ra is null)
            throw new InputException($"The tile's fieldCentre {NeedsPosition}.") { Option = "ra" };
        targets = new TargetCollector(options, FieldCircle.Of(options, own), notes, place => places[(int)place]);
    }

    public static bool Begins(string text) => Opening().IsMatch(text);

    public static Catalogue Read(ContentStream content, CatalogueOptions options)
    {
        var notes = new Notes();
        using var text = TextFile.Open(ContentStream.Open(content, MaxBytes), options.Encoding, notes);
        var tile = StrictJson.Parse(text.ReadToEnd(), "The file");
        if (!Lists.Any(list => Get(tile, list.Key) is not null))
            throw new InputException("The file is JSON but not a tile: it has no list 'targets'.");
        return new TileCatalogue(tile, options, notes).Read(tile);
    }

    private Catalogue Read(JsonElement tile)
    {
        foreach (var (key, role) in Lists)
        {
            if (Get(tile, key) is { } list)
                ReadList(key, list, role);
        }

        var timeText = Text(Get(tile, "fieldCentre", "fieldCenter"), "UT") ?? Text(Get(tile, "telModel"), "UT");
        var time = timeText is null ? null : ParseTime(timeText);
        return targets.Finish("tile") with { Name = NameOf(tile), Time = time };
    }

    private static string? NameOf(JsonElement tile)
    {
        var name = $"{Part("tile", "tilePK")} {Part("field", "fieldID")}".Trim();
        return name == "" ? null : name;

        string Part(string word, string key) =>
            Text(tile, key) is { Length: <= LongestNumberInName } number ? $"{word} {Notes.OneLine(number)}" : "";
    }

    private void ReadList(string key, JsonElement list, TargetRole role)
    {
        if (list.ValueKind != JsonValueKind.Array)
            throw new InputException($"The tile's '{key}' must be a list.");
        foreach (var (index, item) in list.EnumerateArray().Index())
        {
            if (places.Count == CatalogueReader.MaxTargets)
                throw new InputTooLargeException($"The tile has more than the limit of {CatalogueReader.MaxTargets} targets.");
            places.Add($"{key}[{index}]");
            if (ReadItem(item, role) is { } fault)
                targets.Reject(places.Count - 1, fault);
        }
    }

    /// <returns>Why the item is unusable, if it is.</returns>
    private string? ReadItem(JsonElement item, TargetRole listRole)
    {
        if (Position(item) is not var (raDeg, decDeg))
            return $"it {NeedsPosition}";
        var word = Text(item, "type", "role");
        var statedRole = word is null ? listRole : RoleWords.Parse(word);
        if (statedRole is not { } role)
            return RoleWords.Unknown(word!);
        var unreadable = Array.Find(Numbers, key => !NumberText.IsMissing(Text(item, key)) && Number(item, key) is null);
        if (unreadable is not null)
            return $"{unreadable} is not a number";

        var robot = Text(item, "bugLemoID", "sbID", "robotId");
        if (robot is not null && !placeOfRobot.TryAdd(robot, places[^1]))
            return $"bug {Notes.Quote(robot)} already has the target of {placeOfRobot[robot]}";

        var pmRa = Number(item, "pmRA", "pmRaMasPerYr");
        var pmDec = Number(item, "pmDec", "pmDecMasPerYr");
        targets.Motion.See(pmRa, pmDec);
        if (Get(item, "pmRaMasPerYr", "pmDecMasPerYr") is not null)
            targets.Motion.Stated = "mas/yr";
        if (targets.Admits(raDeg, decDeg))
        {
            // FunnelWeb gives sky positions no id.
            var id = Text(item, "targetID", "id") ?? (robot is null ? "" : $"{role.ToString().ToLowerInvariant()}-{robot}");
            var target = new Target(id, raDeg, decDeg)
            {
                Role = role,
                Mag = Number(item, "mag"),
                PmRaMasPerYr = pmRa,
                PmDecMasPerYr = pmDec,
                RobotId = robot,
            };
            targets.Add(places.Count - 1, target, Number(item, "priority"));
        }

        return null;
    }

    private DateTime? ParseTime(string text)
    {
        // Only a date that begins with its year is beyond doubt. One without a zone is UT, as its key says.
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        if (YearFirst().IsMatch(text) && DateTime.TryParse(text, CultureInfo.InvariantCulture, Utc, out var time))
            return time;
        notes.Add($"The tile's UT {Notes.Quote(text)} is not a time such as 2026-04-15T14:00:00, and is ignored.");
        return null;
    }

    [GeneratedRegex(@"^(?>\s*(//[^\r\n]*\s*|```[a-z]*\s*)*)(\{|\[\s*[\[{])")]
    private static partial Regex Opening();

    [GeneratedRegex(@"^(19|20|21)[0-9]{2}[-/][0-9]{1,2}[-/][0-9]{1,2}[T ]")]
    private static partial Regex YearFirst();
}
