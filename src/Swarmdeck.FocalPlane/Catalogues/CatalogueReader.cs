using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>Reads targets from CSV with the columns id, ra and dec.</summary>
public static class CatalogueReader
{
    public static Catalogue Read(Stream stream, CatalogueOptions options)
    {
        if (options.Cut && (options.RaDeg is null || options.DecDeg is null))
            throw new InputException("The file has no field centre: give ra and dec.") { Option = "ra" };
        var rows = TextFile.ReadAll(stream, 64 << 20).Trim().Split('\n').Select(line => line.Trim().Split(',')).ToList();
        int Column(string name) => Array.IndexOf(rows[0], name) is >= 0 and var index ? index : throw new InputException($"There is no column '{name}'.");
        var (id, ra, dec) = (Column(options.IdColumn ?? "id"), Column(options.RaColumn ?? "ra"), Column(options.DecColumn ?? "dec"));
        var centre = SkyVector.Towards(options.RaDeg ?? 0, options.DecDeg ?? 0);
        var targets = rows.Skip(1)
            .Select(row => new Target(row[id], double.Parse(row[ra], CultureInfo.InvariantCulture), double.Parse(row[dec], CultureInfo.InvariantCulture)))
            .Where(target => !options.Cut || SkyVector.Towards(target.RaDeg, target.DecDeg).Dot(centre) >= double.CosPi(options.RadiusDeg / 180))
            .ToList();
        return new Catalogue { Format = "csv", Targets = targets, RaDeg = options.RaDeg, DecDeg = options.DecDeg, RowsRead = rows.Count - 1, RowsOutside = rows.Count - 1 - targets.Count };
    }
}
