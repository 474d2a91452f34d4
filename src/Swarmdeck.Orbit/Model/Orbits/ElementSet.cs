namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>One object's SGP4 mean elements, as a TLE or an OMM gives them.</summary>
public sealed record ElementSet
{
    /// <summary>The catalogue number in decimal, without leading zeros.</summary>
    public required string NoradId { get; init; }

    public string? Name { get; init; }

    public required DateTime Epoch { get; init; }

    public required double MeanMotionRevPerDay { get; init; }

    public required double Eccentricity { get; init; }

    public required double InclinationDeg { get; init; }

    public required double NodeDeg { get; init; }

    public required double PerigeeDeg { get; init; }

    public required double MeanAnomalyDeg { get; init; }

    /// <summary>The drag term, in inverse Earth radii.</summary>
    public double Bstar { get; init; }

    /// <summary>The number and the name, for messages.</summary>
    public override string ToString() => Name is null ? NoradId : $"{NoradId} ({Name})";
}

/// <summary>What was read from a file of element sets.</summary>
/// <param name="Format">tle, 3le, ommJson, ommXml, ommKvn or ommCsv.</param>
public sealed record ElementCatalogue(string Format, IReadOnlyList<ElementSet> Objects, IReadOnlyList<string> Warnings);
