using System.Globalization;
using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Export;

/// <summary>What a FITS fibre table says about its field.</summary>
internal sealed record FibreTableHeader(string InstallationId, string? FieldName, double? RaDeg, double? DecDeg)
{
    /// <param name="field">Null after parking.</param>
    public static FibreTableHeader Of(string installationId, Field? field) => new(installationId, field?.Name, field?.RaDeg, field?.DecDeg);
}

/// <summary>The as-configured fibre table, for the data pipeline: one row for each robot, the same columns in both formats.</summary>
internal static class FibreTable
{
    private static readonly Column[] Columns =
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
    ];

    /// <summary>Files the table with a task, in both formats.</summary>
    public static void Attach(OpenTask task, string name, FieldResult result, FibreTableHeader header)
    {
        using var csv = new MemoryStream();
        WriteCsv(csv, result);
        task.Attach($"{name}.csv", csv.ToArray());

        using var fits = new MemoryStream();
        WriteFits(fits, result, header);
        task.Attach($"{name}.fits", fits.ToArray());
    }

    public static void WriteCsv(Stream stream, FieldResult result)
    {
        var rows = result.Robots.Select(fibre => Array.ConvertAll(Columns, column => column.Value(fibre))).ToList();

        // Excel needs the mark to read UTF-8 and some scripts trip over it, so it is written only where it matters.
        var texts = rows.SelectMany(row => row).OfType<string>();
        using var csv = new CsvWriter(stream, byteOrderMark: texts.Any(text => !Ascii.IsValid(text)));
        csv.WriteRow(Columns.Select(column => column.Name));
        rows.ForEach(csv.WriteRow);
    }

    public static void WriteFits(Stream stream, FieldResult result, FibreTableHeader header)
    {
        var table = new FitsTableWriter<FibreResult>("FIBRES", result.Robots);
        foreach (var column in Columns)
        {
            if (column.Unit is null)
                table.Text(column.Name, fibre => (string?)column.Value(fibre));
            else
                table.Number(column.Name, column.Unit, fibre => (double?)column.Value(fibre));
        }

        table.Write(
            stream,
            new("ORIGIN", "Swarmdeck"),
            new("INSTRUME", header.InstallationId, "installation"),
            new("OBJECT", header.FieldName, "field name"),
            new("FIELDID", result.FieldId),
            new("RA", header.RaDeg, "[deg] field centre"),
            new("DEC", header.DecDeg, "[deg] field centre"),
            new("RADESYS", "ICRS"),
            new("CONFTIME", result.Time?.ToString("s", CultureInfo.InvariantCulture), "UTC that the places were computed for"),
            new("CONFDUR", result.DurationS, "[s] robot time taken"),
            new("NASSIGN", result.Assigned, "fibres with a target"),
            new("NONTARG", result.OnTarget, "fibres measured on target"),
            new("SIMULATE", result.Simulated, "robots were simulated"));
    }

    private static string? Word(Enum? value) => value is null ? null : JsonNamingPolicy.CamelCase.ConvertName(value.ToString());

    private static double? Round(double? value, int digits) => value is { } number ? Math.Round(number, digits) : null;

    /// <summary>A column with a unit holds numbers, and any other holds text.</summary>
    private sealed record Column(string Name, Func<FibreResult, object?> Value, string? Unit = null);
}
