using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The limits of size that a programme has.</summary>
public static class ProgrammeLimits
{
    public const int MostTargets = 5_000_000;

    /// <summary>That one target may need.</summary>
    public const int MostExposures = 1000;

    /// <summary>That one target may need: about a hundred nights.</summary>
    public const double MostNeededS = 3_600_000;

    /// <summary>In one request: two fields of the largest instrument.</summary>
    public const int MostChanges = 10_000;

    public const int LongestTargetId = 250;
}

/// <summary>How to read a programme's catalogue.</summary>
public record TargetsQuery : FieldQuery
{
    /// <summary>The column of how many exposures each target needs, or <c>none</c>.</summary>
    public string? ExposuresColumn { get; init; }

    /// <summary>The column of how many seconds each target needs, or <c>none</c>.</summary>
    public string? SecondsColumn { get; init; }

    /// <summary>How many exposures a target needs where its row does not say; 1 by default.</summary>
    [Range(1, ProgrammeLimits.MostExposures)]
    public int? NeededExposures { get; init; }

    /// <summary>How many seconds a target needs where its row does not say; by default any.</summary>
    [Range(0, ProgrammeLimits.MostNeededS)]
    public double? NeededS { get; init; }
}

/// <summary>How to make a programme of a catalogue. With a centre, only the targets within the radius of it are kept.</summary>
public sealed record ProgrammeQuery : TargetsQuery
{
    /// <summary>The least altitude of a field's centre; by default the site's.</summary>
    [Range(0.0, 85)]
    [Angle]
    public double? MinAltitudeDeg { get; init; }

    /// <summary>The greatest altitude of the Sun; -12 by default.</summary>
    [Range(-30.0, 0)]
    [Angle]
    public double? MaxSunAltitudeDeg { get; init; }

    /// <summary>The least distance of a field's centre from the risen Moon; by default the site's.</summary>
    [Range(0.0, 180)]
    [Angle]
    public double? MinMoonSeparationDeg { get; init; }
}

/// <summary>What a pipeline makes of a target's spectra.</summary>
public enum TargetVerdict
{
    /// <summary>It needs no more.</summary>
    Done,

    /// <summary>Its last exposure was not good enough, and it needs another.</summary>
    Again,
}

/// <summary>A change to one science target: any of a verdict, a priority, and whether it is withdrawn.</summary>
public sealed record TargetChange
{
    /// <summary>Its id, as in the ledger.</summary>
    [Length(1, ProgrammeLimits.LongestTargetId)]
    public required string TargetId { get; init; }

    /// <summary>A repeat before the target's next exposure changes nothing.</summary>
    public TargetVerdict? Verdict { get; init; }

    /// <summary>On the scale of the programme's catalogue.</summary>
    [Range(0, 1e9)]
    public double? Priority { get; init; }

    /// <summary>True takes it out of the programme, and false puts it back.</summary>
    public bool? Withdrawn { get; init; }
}

/// <summary>Changes that are made together, or not at all.</summary>
public sealed record TargetChanges
{
    /// <summary>They are made in this order.</summary>
    [Length(1, ProgrammeLimits.MostChanges)]
    public required IReadOnlyList<TargetChange> Changes { get; init; }
}

/// <summary>Which part of the sky to map. Without a centre it is the whole programme.</summary>
public sealed record MapQuery
{
    /// <summary>Of the centre.</summary>
    [Range(-360.0, 360)]
    public double? RaDeg { get; init; }

    /// <summary>Of the centre.</summary>
    [Range(-90.0, 90)]
    public double? DecDeg { get; init; }

    /// <summary>How far from the centre; by default the whole sky.</summary>
    [Range(0.001, 180)]
    public double? RadiusDeg { get; init; }
}

/// <summary>The moment and the exposure that a programme is asked about.</summary>
public record ObservingQuery
{
    /// <summary>By default, now.</summary>
    [Years(FibreLimits.FirstYear, FibreLimits.LastYear)]
    public DateTime? Time { get; init; }

    /// <summary>The length of each exposure; 900 by default.</summary>
    [Range(0, FibreLimits.LongestExposureS)]
    public double? ExposureS { get; init; }
}

/// <summary>Which ranking of the next fields is wanted.</summary>
public sealed record NextFieldsQuery : ObservingQuery
{
    /// <summary>The most fields to give; 5 by default.</summary>
    [Range(1, 20)]
    public int? Count { get; init; }

    /// <summary>Where the telescope points, so that the slew counts.</summary>
    [Range(-360.0, 360)]
    public double? FromRaDeg { get; init; }

    /// <summary>Where the telescope points.</summary>
    [Range(-90.0, 90)]
    public double? FromDecDeg { get; init; }
}

/// <summary>What a forecast assumes.</summary>
public sealed record ForecastQuery : ObservingQuery
{
    /// <summary>The share of the dark time that is lost; 0.3 by default.</summary>
    [Range(0, 0.99)]
    public double? BadWeatherShare { get; init; }
}

/// <summary>Where to make a field of what remains of a programme: at one of its ranked fields, or anywhere else.</summary>
public sealed record ProgrammeFieldRequest
{
    /// <summary>Of its centre.</summary>
    [Range(-360.0, 360)]
    public required double RaDeg { get; init; }

    /// <summary>Of its centre.</summary>
    [Range(-90.0, 90)]
    public required double DecDeg { get; init; }

    /// <summary>The direction of the plate's +y, east of north; by default the programme's, or 0.</summary>
    [Range(-360.0, 360)]
    public double? PositionAngleDeg { get; init; }

    /// <summary>The ranked field's number in the tiling, whose targets then come first.</summary>
    public int? Tile { get; init; }

    /// <summary>The length of its exposure, by which targets that need seconds are weighed.</summary>
    [Range(0, FibreLimits.LongestExposureS)]
    public double ExposureS { get; init; } = 900;
}
