using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>What the keywords above a table say of its field. What is absent or out of range is null.</summary>
internal sealed class FieldHeader(TableReader table, FieldKeywords? keywords)
{
    private const double JulianDateOfUnixEpoch = 2440587.5;

    // The first days of the years that fields can be projected for, and of the one after.
    private const double FirstJulianDate = 2415020.5;
    private const double LastJulianDate = 2524958.5;

    public (double RaDeg, double DecDeg)? Centre => (Angle(keywords?.Ra, isRightAscension: true), Angle(keywords?.Dec)) switch
    {
        ({ } raDeg and >= 0 and <= 360, { } decDeg and >= -90 and <= 90) => (raDeg, decDeg),
        _ => null,
    };

    public double? PositionAngleDeg => Angle(keywords?.PositionAngle) is >= -360 and <= 360 and var angleDeg ? angleDeg : null;

    public DateTime? Time =>
        NumberText.TryParse(Text(keywords?.JulianDate), DecimalMark.Either, out var date) && date is >= FirstJulianDate and < LastJulianDate
            ? DateTime.UnixEpoch.AddDays(date - JulianDateOfUnixEpoch)
            : null;

    public string? Observatory => Text(keywords?.Observatory);

    private string? Text(string? keyword) => keyword is null ? null : table.Keyword(keyword);

    private double? Angle(string? keyword, bool isRightAscension = false) => AngleText.Degrees(Text(keyword), isRightAscension);
}
