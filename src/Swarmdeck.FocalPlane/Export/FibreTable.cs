using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Export;

/// <summary>The fibre table, for the data pipeline: one row for each robot, the same columns in both formats.</summary>
/// <param name="field">Null after parking.</param>
public sealed class FibreTable(string installationId, FocalPlaneSpec spec, PlacedField? field, FieldResult result)
{
    private static readonly Column<FibreResult>[] Columns =
    [
        new("robot_id", fibre => fibre.Id),
        new("target_id", fibre => fibre.TargetId),
        new("role", fibre => Word(fibre.Role)),
        new("ra_deg", fibre => Round(fibre.RaDeg, 9), "deg"),
        new("dec_deg", fibre => Round(fibre.DecDeg, 9), "deg"),
        new("commanded_x_mm", fibre => Round(fibre.CommandedMm?.X, 6), "mm"),
        new("commanded_y_mm", fibre => Round(fibre.CommandedMm?.Y, 6), "mm"),
        new("measured_x_mm", fibre => Round(fibre.MeasuredMm?.X, 6), "mm"),
        new("measured_y_mm", fibre => Round(fibre.MeasuredMm?.Y, 6), "mm"),
        new("error_um", fibre => Round(fibre.ErrorUm, 3), "um"),
        new("status", fibre => Word(fibre.Status)),
        new("reason", fibre => fibre.Reason),
        new("uncertainty_um", fibre => Round(fibre.UncertaintyUm, 3), "um"),
    ];

    private static readonly Column<Target>[] TargetColumns =
    [
        new("cat_ra_deg", target => Round(target.CataloguePosition?.RaDeg ?? target.RaDeg, 9), "deg"),
        new("cat_dec_deg", target => Round(target.CataloguePosition?.DecDeg ?? target.DecDeg, 9), "deg"),
        new("cat_epoch", target => EpochOf(target), "yr"),
        new("pmra_mas_yr", target => target.PmRaMasPerYr, "mas/yr"),
        new("pmdec_mas_yr", target => target.PmDecMasPerYr, "mas/yr"),
        new("parallax_mas", target => target.ParallaxMas, "mas"),
        new("mag", target => target.Mag, "mag"),
        new("priority", target => target.CataloguePriority ?? target.Priority, ""),
        new("wavelength_um", target => target.WavelengthUm, "um"),
        new("fibre_type", target => target.FibreType),
    ];

    /// <summary>The exposure as it really went, once it is over.</summary>
    internal FinishedExposure? Finished { get; init; }

    /// <summary>The table of an assignment that no robot has been sent to, so that nothing in it is measured or on target.</summary>
    public static FibreTable Planned(string name, PlacedField field, AssignedField assigned)
    {
        var targets = field.TargetsById();
        var planned = new FieldResult(0, [.. assigned.Fibres.Select(RowOf)])
        {
            Time = field.Time,
            Sky = field.Sky,
            Warnings = field.WarningsWith(assigned.Warnings),
        };
        return new FibreTable(name, field.Spec, field, planned);

        FibreResult RowOf(AssignedFibre fibre)
        {
            var target = fibre.TargetId is { } id ? targets[id] : null;
            var source = target?.Target ?? (fibre.IsSpareSky ? field.SkyAt(fibre.FibreMm) : null);
            return new FibreResult(fibre.RobotId, target is null ? FibreStatus.Parked : FibreStatus.Unmeasured)
            {
                TargetId = fibre.TargetId,
                Role = source?.Role,
                RaDeg = source?.RaDeg,
                DecDeg = source?.DecDeg,
                CommandedMm = target?.PositionMm ?? fibre.FibreMm,
                Reason = target is null ? null : "It is only planned.",
            };
        }
    }

    /// <summary>Files the table with a task, in both formats.</summary>
    internal void Attach(OpenTask task, string name)
    {
        using var csv = new MemoryStream();
        WriteCsv(csv);
        task.Attach($"{name}.csv", csv.ToArray());
        AttachFits(task, name);
    }

    internal void AttachFits(OpenTask task, string name)
    {
        using var fits = new MemoryStream();
        WriteFits(fits);
        task.Attach($"{name}.fits", fits.ToArray());
    }

    public void WriteCsv(Stream stream)
    {
        var columns = AllColumns();
        var rows = result.Robots.Select(fibre => columns.ConvertAll(column => column.Value(fibre))).ToList();

        // Excel needs the mark to read UTF-8 and some scripts trip over it, so it is written only where it matters.
        var texts = rows.SelectMany(row => row).OfType<string>();
        using var csv = new CsvWriter(stream, byteOrderMark: texts.Any(text => !Ascii.IsValid(text)));
        csv.WriteRow(columns.Select(column => column.Name));
        rows.ForEach(csv.WriteRow);
    }

    public void WriteFits(Stream stream)
    {
        var table = new FitsTableWriter<FibreResult>("FIBRES", result.Robots);
        foreach (var column in AllColumns())
        {
            if (column.Unit is null)
                table.Text(column.Name, fibre => (string?)column.Value(fibre));
            else
                table.Number(column.Name, column.Unit == "" ? null : column.Unit, fibre => (double?)column.Value(fibre));
        }

        table.Write(stream, [.. FibreTableHeader.Of(installationId, field, result, Finished)]);
    }

    private static string? Word(Enum? value) => value is null ? null : JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    private static double? Round(double? value, int digits) => value is { } number ? Math.Round(number, digits) : null;

    /// <summary>A star that moves and has no stated epoch was taken to be of 2000.</summary>
    private static double? EpochOf(Target target) =>
        target.CataloguePosition?.Epoch ?? (target is { PmRaMasPerYr: null, PmDecMasPerYr: null } ? null : 2000.0);

    private List<Column<FibreResult>> AllColumns()
    {
        var listed = (field?.TargetsById() ?? []).Where(entry => !entry.Value.IsGenerated).ToDictionary();
        List<Column<FibreResult>> columns =
        [
            .. Columns,
            new("slit", fibre => SlitsOf(fibre).TryGetValue(fibre.Id, out var slit) ? (double)slit : null, ""),
            .. TargetColumns.Select(ForFibre),
        ];

        var names = columns.Select(column => column.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var kept in field?.Field.KeptColumns ?? [])
        {
            var cells = new KeptCells(kept, listed.Values.Select(placed => placed.Target));
            columns.Add(ForFibre(new Column<Target>(cells.NameApartFrom(names), cells.ValueOf, cells.AreNumbers ? "" : null)));
        }

        return columns;

        IReadOnlyDictionary<string, int> SlitsOf(FibreResult fibre) =>
            spec.SpectrographOf(listed.GetValueOrDefault(fibre.TargetId ?? "")?.Target)?.Slits ?? spec.Slits;

        Column<FibreResult> ForFibre(Column<Target> column) => new(
            column.Name, fibre => fibre.TargetId is { } id && listed.TryGetValue(id, out var placed) ? column.Value(placed.Target) : null,
            column.Unit);
    }

    /// <summary>A column with a unit holds numbers, even if that is empty, and any other holds text.</summary>
    private sealed record Column<TRow>(string Name, Func<TRow, object?> Value, string? Unit = null);
}
