using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>How to read a catalogue. Each key is one of an upload's query and, hyphenated, a flag of the commands.</summary>
public record CatalogueQuery
{
    /// <summary>The right ascension of the field's centre, in place of the file's own: degrees, or hours such as 13:28:00.</summary>
    [Range(-360.0, 360)]
    [Angle(IsRightAscension = true)]
    public double? Ra { get; init; }

    /// <summary>The declination of the field's centre, in place of the file's own: degrees, such as -31.5 or -31:30:00.</summary>
    [Range(-90.0, 90)]
    [Angle]
    public double? Dec { get; init; }

    /// <summary>The direction of the plate's +y, east of north; by default the file's own, or 0.</summary>
    [Range(-360.0, 360)]
    [Angle]
    public double? PositionAngleDeg { get; init; }

    /// <summary>Targets further from the centre are dropped; 3.5 by default.</summary>
    [Range(0.0, 180)]
    [Angle]
    public double? RadiusDeg { get; init; }

    /// <summary>The column of names, or <c>none</c> to name targets by their line.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The column of right ascensions.</summary>
    public string? RaColumn { get; init; }

    /// <summary>The column of declinations.</summary>
    public string? DecColumn { get; init; }

    /// <summary>The column of priorities, or <c>none</c> for equal ones.</summary>
    public string? PriorityColumn { get; init; }

    /// <summary>Which priorities are wanted most: <c>higherFirst</c>, the default but for a rank, or <c>lowerFirst</c>.</summary>
    [AllowedValues("higherFirst", "lowerFirst")]
    public string? PriorityOrder { get; init; }

    /// <summary>The column of numbers that break ties of priority, higher first, or <c>none</c>.</summary>
    public string? SubpriorityColumn { get; init; }

    /// <summary>The column of roles, or <c>none</c>.</summary>
    public string? RoleColumn { get; init; }

    /// <summary>The column of magnitudes, or <c>none</c>.</summary>
    public string? MagColumn { get; init; }

    /// <summary>The column of proper motions in right ascension, times cos(declination), or <c>none</c>.</summary>
    public string? PmRaColumn { get; init; }

    /// <summary>The column of proper motions in declination, or <c>none</c>.</summary>
    public string? PmDecColumn { get; init; }

    /// <summary>The column of parallaxes, or <c>none</c>.</summary>
    public string? ParallaxColumn { get; init; }

    /// <summary>The column of the positions' epochs, or <c>none</c>.</summary>
    public string? EpochColumn { get; init; }

    /// <summary>The column of wavelengths to centre on the fibres, or <c>none</c>.</summary>
    public string? WavelengthColumn { get; init; }

    /// <summary>The column of the sorts of fibre that targets need, or <c>none</c>.</summary>
    public string? FibreTypeColumn { get; init; }

    /// <summary>The column of the robots that must take the targets, or <c>none</c>.</summary>
    public string? RobotColumn { get; init; }

    /// <summary>Columns to carry into the fibre table, with commas between their names.</summary>
    public string? KeepColumns { get; init; }

    /// <summary>The Julian year of the positions, in place of the file's own; 2000 if neither says.</summary>
    [Range(1800.0, 2200)]
    public double? Epoch { get; init; }

    /// <summary>What rows that begin with # are: <c>comments</c>, the default, or <c>data</c>.</summary>
    [AllowedValues("comments", "data")]
    public string? HashRows { get; init; }

    /// <summary>The unit of right ascensions: <c>deg</c>, <c>hours</c> or <c>rad</c>. The last holds for declinations too.</summary>
    public string? RaUnit { get; init; }

    /// <summary>The unit of proper motions: <c>mas/yr</c>, <c>arcsec/yr</c>, or <c>none</c> to ignore them.</summary>
    public string? PmUnit { get; init; }

    /// <summary>The encoding of text that is not Unicode, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The name of a workbook's sheet, or the name or number of a FITS extension or of a VOTable's table.</summary>
    public string? Sheet { get; init; }
}

/// <summary>How to make a field of a catalogue.</summary>
public record FieldQuery : CatalogueQuery
{
    /// <summary>The field's name; by default the file's own name for it, or its centre.</summary>
    [Length(0, 200)]
    public string? Name { get; init; }

    /// <summary>How many fibres go to guide stars; by default as many as priorities earn.</summary>
    [Range(0, 100_000)]
    public int? GuideFibres { get; init; }

    /// <summary>How many fibres go to standard stars; by default as many as priorities earn.</summary>
    [Range(0, 100_000)]
    public int? StandardFibres { get; init; }

    /// <summary>How many fibres go to blank sky; by default as many as priorities earn.</summary>
    [Range(0, 100_000)]
    public int? SkyFibres { get; init; }

    /// <summary>How far from the centre the file lists all sources. Without it, the cover is inferred from where they lie.</summary>
    [Range(0.0, 180)]
    [Angle]
    public double? CoverageDeg { get; init; }

    /// <summary>Science targets brighter than this magnitude get no fibre.</summary>
    [Range(-30.0, 50)]
    public double? ScienceMagMin { get; init; }

    /// <summary>Science targets fainter than this magnitude get no fibre.</summary>
    [Range(-30.0, 50)]
    public double? ScienceMagMax { get; init; }

    /// <summary>Standard stars brighter than this magnitude get no fibre.</summary>
    [Range(-30.0, 50)]
    public double? StandardMagMin { get; init; }

    /// <summary>Standard stars fainter than this magnitude get no fibre.</summary>
    [Range(-30.0, 50)]
    public double? StandardMagMax { get; init; }

    /// <summary>Guide stars brighter than this magnitude get no fibre.</summary>
    [Range(-30.0, 50)]
    public double? GuideMagMin { get; init; }

    /// <summary>Guide stars fainter than this magnitude get no fibre.</summary>
    [Range(-30.0, 50)]
    public double? GuideMagMax { get; init; }
}
