using Swarmdeck.Contracts;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Kinds.Fibres;

/// <summary>All that a person has typed or chosen for an upload.</summary>
public sealed class FieldForm
{
    /// <summary>As a column's meaning: it has none, but goes into the fibre table.</summary>
    public const string Kept = "kept";

    private const string NoColumn = "none";

    private readonly List<string> keptColumns = [];

    public string? Name { get; set; }

    public string? Ra { get; set; }

    public string? Dec { get; set; }

    public string? PositionAngle { get; set; }

    public string? Coverage { get; set; }

    public int? GuideFibres { get; set; }

    public int? StandardFibres { get; set; }

    public int? SkyFibres { get; set; }

    public double? Epoch { get; set; }

    public Dictionary<TargetRole, double?> BrightestMags { get; } = [];

    public Dictionary<TargetRole, double?> FaintestMags { get; } = [];

    /// <summary>As it is while the second box is still to be filled.</summary>
    public bool HasHalfACentre => string.IsNullOrWhiteSpace(Ra) != string.IsNullOrWhiteSpace(Dec);

    internal ServerQuestions Questions { get; } = new();

    /// <summary>Forgets what was said of the last file. What was said of the field stays.</summary>
    public void StartOn(string fileName)
    {
        Name = Path.GetFileNameWithoutExtension(fileName);
        Epoch = null;
        keptColumns.Clear();
        Questions.Clear();
    }

    /// <summary>The key of what a column is taken as, <see cref="Kept"/>, or nothing.</summary>
    public string MeaningOf(CatalogueColumn column) => column.Meaning ?? (keptColumns.Contains(column.Name) ? Kept : "");

    /// <summary>Gives a column another meaning, which leaves its old one without a column.</summary>
    public void Assign(CatalogueColumn column, string meaningKey, IReadOnlyList<ColumnMeaning> meanings)
    {
        if (meanings.FirstOrDefault(meaning => meaning.Key == column.Meaning) is { } old)
            Questions.Answers[old.Option] = old.Required ? null : NoColumn;
        if (meanings.FirstOrDefault(meaning => meaning.Key == meaningKey) is { } chosen)
            Questions.Answers[chosen.Option] = column.Name;

        keptColumns.Remove(column.Name);
        if (meaningKey == Kept)
            keptColumns.Add(column.Name);
    }

    public FieldQuery Query() => Questions.AnsweredIn(new FieldQuery
    {
        Name = string.IsNullOrEmpty(Name) ? null : Name,
        Ra = DegreesIn(Ra, "centre's RA", isRightAscension: true),
        Dec = DegreesIn(Dec, "centre's Dec"),
        PositionAngleDeg = DegreesIn(PositionAngle, "position angle"),
        CoverageDeg = DegreesIn(Coverage, "radius of the file's cover"),
        GuideFibres = GuideFibres,
        StandardFibres = StandardFibres,
        SkyFibres = SkyFibres,
        ScienceMagMin = BrightestMags.GetValueOrDefault(TargetRole.Science),
        ScienceMagMax = FaintestMags.GetValueOrDefault(TargetRole.Science),
        StandardMagMin = BrightestMags.GetValueOrDefault(TargetRole.Standard),
        StandardMagMax = FaintestMags.GetValueOrDefault(TargetRole.Standard),
        GuideMagMin = BrightestMags.GetValueOrDefault(TargetRole.Guide),
        GuideMagMax = FaintestMags.GetValueOrDefault(TargetRole.Guide),
        Epoch = Epoch,
        KeepColumns = keptColumns.Count == 0 ? null : string.Join(',', keptColumns),
    });

    private static double? DegreesIn(string? typed, string label, bool isRightAscension = false)
    {
        if (string.IsNullOrWhiteSpace(typed))
            return null;
        return AngleText.Degrees(typed, isRightAscension)
            ?? throw new SwarmdeckException($"The {label} must be a number of degrees or sexagesimal, not '{typed.Trim()}'.");
    }
}
