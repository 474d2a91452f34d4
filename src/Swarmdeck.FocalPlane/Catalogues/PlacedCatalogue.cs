using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>A catalogue that also says where on the plate each target is, as a fibre map does.</summary>
/// <param name="Placed">The targets that have both numbers.</param>
public sealed record PlacedCatalogue(Catalogue Catalogue, IReadOnlyList<PlateTarget> Placed)
{
    /// <param name="xColumn">By default the one with a usual name, and so for y.</param>
    public static PlacedCatalogue Read(Stream stream, CatalogueQuery query, string? xColumn, string? yColumn)
    {
        var x = Wanted("x", xColumn);
        var y = Wanted("y", yColumn);
        var catalogue = CatalogueReader.Read(stream, new CatalogueOptions(query) { Cut = true, AlsoKept = [x, y] });
        var placed = new List<PlateTarget>();
        foreach (var target in catalogue.Targets)
        {
            if (Millimetres(target, x) is { } xMm && Millimetres(target, y) is { } yMm)
                placed.Add(new PlateTarget(target, new Vec2(xMm, yMm)));
        }

        return new PlacedCatalogue(catalogue, placed);
    }

    // Plain names, then those of our own fibre table, SDSS-V's and DESI's.
    private static WantedColumn Wanted(string axis, string? chosen) =>
        new($"plate's {axis}", $"(plate)?{axis}(plate)?(mm)?", $"measured{axis}mm", $"{axis}wok", $"{axis}focal", $"fiberassign{axis}")
        {
            Required = true,
            Option = $"{axis}Column",
            Chosen = chosen,
        };

    private static double? Millimetres(Target target, WantedColumn column) =>
        NumberText.TryParse(target.Kept?[column.Meaning], DecimalMark.Either, out var mm) && !MissingMarks.IsMark(mm) ? mm : null;
}
