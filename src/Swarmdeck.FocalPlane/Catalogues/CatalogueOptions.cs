using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Which part of a catalogue to keep, and the answers to whatever its file leaves open.</summary>
public sealed record CatalogueOptions
{
    /// <summary>The field centre, in place of the file's own.</summary>
    public double? RaDeg { get; init; }

    public double? DecDeg { get; init; }

    public double RadiusDeg { get; init; } = 3.5;

    /// <summary>Whether to drop, while reading, the targets beyond <see cref="RadiusDeg"/> of the centre.</summary>
    public bool Cut { get; init; }

    /// <summary>A column's name, or <c>none</c> to name targets by their line.</summary>
    public string? IdColumn { get; init; }

    public string? RaColumn { get; init; }

    public string? DecColumn { get; init; }

    /// <summary>A column's name, or <c>none</c> for equal priorities.</summary>
    public string? PriorityColumn { get; init; }

    /// <summary><c>deg</c>, <c>hours</c> or <c>rad</c>; the last holds for declination too.</summary>
    public string? RaUnit { get; init; }

    /// <summary><c>mas/yr</c>, <c>arcsec/yr</c>, or <c>none</c> to ignore proper motions.</summary>
    public string? PmUnit { get; init; }

    /// <summary>For text that is not Unicode, such as <c>windows-1251</c>.</summary>
    public string? Encoding { get; init; }

    /// <summary>The name of a workbook's sheet, or the name or number of a FITS extension or of a VOTable's table.</summary>
    public string? Sheet { get; init; }

    internal void Validate()
    {
        if (RaDeg.HasValue != DecDeg.HasValue)
            throw new InputException("A field centre needs both ra and dec.") { Option = RaDeg is null ? "ra" : "dec" };
        Require.InRange(RaDeg ?? 0, -360, 360, "ra");
        Require.InRange(DecDeg ?? 0, -90, 90, "dec");
        Require.InRange(RadiusDeg, 0, 180, "radiusDeg");
    }
}
