using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>How to read a catalogue. Each key is one of an upload's query and, hyphenated, a flag of the commands.</summary>
public record CatalogueQuery
{
    /// <summary>The right ascension of the field's centre in degrees, in place of the file's own.</summary>
    [Range(-360.0, 360)]
    public double? Ra { get; init; }

    /// <summary>The declination of the field's centre in degrees, in place of the file's own.</summary>
    [Range(-90.0, 90)]
    public double? Dec { get; init; }

    /// <summary>Targets further from the centre are dropped; 3.5 by default.</summary>
    [Range(0.0, 180)]
    public double? RadiusDeg { get; init; }

    /// <summary>The column of names, or <c>none</c> to name targets by their line.</summary>
    public string? IdColumn { get; init; }

    /// <summary>The column of right ascensions.</summary>
    public string? RaColumn { get; init; }

    /// <summary>The column of declinations.</summary>
    public string? DecColumn { get; init; }

    /// <summary>The column of priorities, or <c>none</c> for equal ones.</summary>
    public string? PriorityColumn { get; init; }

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
public sealed record FieldQuery : CatalogueQuery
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
}
