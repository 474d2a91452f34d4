using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;

namespace Swarmdeck.Server;

/// <summary>Makes a field of a catalogue, as an upload's query or a command's flags ask.</summary>
internal static class FieldReader
{
    private const int LongestName = 200;

    public static Field ReadField(Stream file, FieldQuery query, string id)
    {
        var limits = MagLimitsOf(query);
        var catalogue = CatalogueReader.Read(file, new CatalogueOptions(query) { Cut = true });
        var raDeg = catalogue.RaDeg ?? 0;
        var decDeg = catalogue.DecDeg ?? 0;
        if (catalogue.Targets.Count == 0)
        {
            throw new InputException(
                $"None of the file's {catalogue.RowsRead} rows is a target near RA {raDeg}, Dec {decDeg}. "
                + "Check the centre, where a plain number is in degrees.");
        }

        var ownName = catalogue.Name ?? $"RA {raDeg:0.###}, Dec {decDeg:0.###}";
        return new Field
        {
            Id = id,
            Name = string.IsNullOrWhiteSpace(query.Name) ? OnOneLine(ownName) : query.Name,
            RaDeg = raDeg,
            DecDeg = decDeg,
            PositionAngleDeg = catalogue.PositionAngleDeg ?? 0,
            Time = catalogue.Time,
            RadiusDeg = query.RadiusDeg ?? CatalogueOptions.UsualRadiusDeg,
            CoverageDeg = query.CoverageDeg,
            Quotas = QuotasOf(query),
            MagLimits = limits,
            Columns = catalogue.Columns,
            KeptColumns = catalogue.KeptColumns,
            UnusedColumns = catalogue.UnusedColumns,
            Targets = catalogue.Targets,
            Warnings = catalogue.Warnings,
        };
    }

    /// <summary>Null if it has none.</summary>
    public static FibreQuotas? QuotasOf(FieldQuery query)
    {
        var quotas = new FibreQuotas { Guide = query.GuideFibres, Standard = query.StandardFibres, Sky = query.SkyFibres };
        return quotas == new FibreQuotas() ? null : quotas;
    }

    /// <summary>Null if it has none.</summary>
    public static List<MagnitudeLimit>? MagLimitsOf(FieldQuery query)
    {
        List<MagnitudeLimit> limits =
        [
            new(TargetRole.Science, query.ScienceMagMin, query.ScienceMagMax),
            new(TargetRole.Standard, query.StandardMagMin, query.StandardMagMax),
            new(TargetRole.Guide, query.GuideMagMin, query.GuideMagMax),
        ];
        if (limits.Find(limit => limit.Min > limit.Max) is { } reversed)
        {
            var role = WireJson.ToElement(reversed.Role);
            throw new InputException($"{role}MagMin, the bright limit, must not be above {role}MagMax, the faint one.");
        }

        limits.RemoveAll(limit => limit is { Min: null, Max: null });
        return limits.Count == 0 ? null : limits;
    }

    private static string OnOneLine(string name) => string.Concat(name.Where(letter => !char.IsControl(letter)).Take(LongestName));
}
