using Microsoft.AspNetCore.Mvc;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;

namespace Swarmdeck.Server;

/// <summary>How to make a field of a catalogue: an upload's query, or the flags of a command.</summary>
/// <param name="Name">By default the file's own name for the field, or its centre.</param>
/// <param name="Ra">The centre in degrees, if the file has none.</param>
/// <param name="RadiusDeg">Targets further from the centre are dropped.</param>
internal sealed record FieldOptions(
    [FromQuery(Name = "name")] string? Name = null,
    [FromQuery(Name = "ra")] double? Ra = null,
    [FromQuery(Name = "dec")] double? Dec = null,
    [FromQuery(Name = "radiusDeg")] double? RadiusDeg = null,
    [FromQuery(Name = "guideFibres")] int? GuideFibres = null,
    [FromQuery(Name = "standardFibres")] int? StandardFibres = null,
    [FromQuery(Name = "skyFibres")] int? SkyFibres = null,
    [FromQuery(Name = "idColumn")] string? IdColumn = null,
    [FromQuery(Name = "raColumn")] string? RaColumn = null,
    [FromQuery(Name = "decColumn")] string? DecColumn = null,
    [FromQuery(Name = "priorityColumn")] string? PriorityColumn = null,
    [FromQuery(Name = "raUnit")] string? RaUnit = null,
    [FromQuery(Name = "pmUnit")] string? PmUnit = null,
    [FromQuery(Name = "encoding")] string? Encoding = null,
    [FromQuery(Name = "sheet")] string? Sheet = null)
{
    public Catalogue ReadCatalogue(Stream file, bool cut)
    {
        var defaults = new CatalogueOptions();
        return CatalogueReader.Read(file, defaults with
        {
            RaDeg = Ra,
            DecDeg = Dec,
            RadiusDeg = RadiusDeg ?? defaults.RadiusDeg,
            Cut = cut,
            IdColumn = IdColumn,
            RaColumn = RaColumn,
            DecColumn = DecColumn,
            PriorityColumn = PriorityColumn,
            RaUnit = RaUnit,
            PmUnit = PmUnit,
            Encoding = Encoding,
            Sheet = Sheet,
        });
    }

    public Field Read(Stream file, string id)
    {
        var name = string.IsNullOrEmpty(Name) ? null : Require.Text(Name, 200, "name");
        var quotas = new FibreQuotas { Guide = Quota(GuideFibres, "guide"), Standard = Quota(StandardFibres, "standard"), Sky = Quota(SkyFibres, "sky") };
        var catalogue = ReadCatalogue(file, cut: true);
        var raDeg = catalogue.RaDeg ?? 0;
        var decDeg = catalogue.DecDeg ?? 0;
        if (catalogue.Targets.Count == 0)
            throw new InputException($"None of the file's {catalogue.RowsRead} rows is a target near RA {raDeg}, Dec {decDeg}. Check the centre, which is in degrees.");

        return new Field
        {
            Id = id,
            Name = name ?? string.Concat(
                (catalogue.Name ?? $"RA {raDeg:0.###}, Dec {decDeg:0.###}").Where(c => !char.IsControl(c)).Take(200)),
            RaDeg = raDeg,
            DecDeg = decDeg,
            Quotas = quotas == new FibreQuotas() ? null : quotas,
            Targets = catalogue.Targets,
            Warnings = catalogue.Warnings,
        };
    }

    private static int? Quota(int? count, string role) =>
        count is { } given ? (int)Require.InRange(given, 0, 100_000, $"The number of {role} fibres") : null;
}
