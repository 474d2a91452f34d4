using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;

namespace Swarmdeck.Server;

/// <summary>Reads a catalogue, or makes a field of one, as an upload's query or a command's flags ask.</summary>
internal static class FieldReader
{
    private const int LongestName = 200;

    /// <param name="cut">Whether to drop the targets beyond the query's radius.</param>
    public static Catalogue ReadCatalogue(Stream file, CatalogueQuery query, bool cut)
    {
        var defaults = new CatalogueOptions();
        return CatalogueReader.Read(file, defaults with
        {
            RaDeg = query.Ra,
            DecDeg = query.Dec,
            RadiusDeg = query.RadiusDeg ?? defaults.RadiusDeg,
            Cut = cut,
            IdColumn = query.IdColumn,
            RaColumn = query.RaColumn,
            DecColumn = query.DecColumn,
            PriorityColumn = query.PriorityColumn,
            RaUnit = query.RaUnit,
            PmUnit = query.PmUnit,
            Encoding = query.Encoding,
            Sheet = query.Sheet,
        });
    }

    public static Field ReadField(Stream file, FieldQuery query, string id)
    {
        var catalogue = ReadCatalogue(file, query, cut: true);
        var raDeg = catalogue.RaDeg ?? 0;
        var decDeg = catalogue.DecDeg ?? 0;
        if (catalogue.Targets.Count == 0)
        {
            throw new InputException(
                $"None of the file's {catalogue.RowsRead} rows is a target near RA {raDeg}, Dec {decDeg}. "
                + "Check the centre, which is in degrees.");
        }

        var ownName = catalogue.Name ?? $"RA {raDeg:0.###}, Dec {decDeg:0.###}";
        var quotas = new FibreQuotas { Guide = query.GuideFibres, Standard = query.StandardFibres, Sky = query.SkyFibres };
        return new Field
        {
            Id = id,
            Name = string.IsNullOrWhiteSpace(query.Name) ? OnOneLine(ownName) : query.Name,
            RaDeg = raDeg,
            DecDeg = decDeg,
            Quotas = quotas == new FibreQuotas() ? null : quotas,
            Targets = catalogue.Targets,
            Warnings = catalogue.Warnings,
        };
    }

    private static string OnOneLine(string name) => string.Concat(name.Where(letter => !char.IsControl(letter)).Take(LongestName));
}
