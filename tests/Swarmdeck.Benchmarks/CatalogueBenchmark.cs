using System.Diagnostics;
using System.IO.Compression;
using Parquet;
using Parquet.Schema;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Catalogues;

namespace Swarmdeck.Benchmarks;

/// <summary>
/// Cuts a generated all-sky catalogue to one field. Each file is read once by a new process, so that start-up and peak memory are its
/// own.
/// </summary>
internal sealed class CatalogueBenchmark : IBenchmark
{
    public string Name => "catalogue";

    public string Summary => "A million rows, or ROWS, cut to a field while streaming: time and peak memory by format, or for one FORMAT.";

    public async Task RunAsync(string[] arguments)
    {
        if (arguments is ["--read", var label, var file])
        {
            Measure(label, file);
            return;
        }

        var rows = arguments is [var count, ..] ? int.Parse(count, null) : 1_000_000;
        var only = arguments.ElementAtOrDefault(1) ?? "";
        Console.WriteLine("| Format | Rows | File, MB | Kept | Wall, s | CPU, s | Allocated, MB | Peak working set, MB |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        (string Label, Action<Stream> Write)[] formats =
        [
            ("CSV", stream => WriteCsv(stream, 1000)),
            ("CSV", stream => WriteCsv(stream, rows)),
            ("CSV, gzip", stream => WriteCsv(new GZipStream(stream, CompressionLevel.Fastest), rows)),
            ("Spaces, sexagesimal", stream => WriteSexagesimal(stream, rows)),
            ("FITS", stream => WriteFits(stream, rows)),
            ("VOTable", stream => WriteVoTable(stream, rows)),
            ("Parquet, groups of 122,880", stream => WriteParquetAsync(stream, rows, groupRows: 122_880).GetAwaiter().GetResult()),
            ("Parquet, groups of 1,048,576", stream => WriteParquetAsync(stream, rows, groupRows: 1 << 20).GetAwaiter().GetResult()),
        ];
        var path = Path.GetTempFileName();
        try
        {
            foreach (var (name, write) in formats.Where(format => format.Label.Contains(only, StringComparison.OrdinalIgnoreCase)))
            {
                using (var stream = File.Create(path))
                    write(stream);
                using var reader = Process.Start("dotnet", [GetType().Assembly.Location, Name, "--read", name, path]);
                await reader.WaitForExitAsync();
            }
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static void Measure(string label, string path)
    {
        using var file = File.OpenRead(path);
        var start = Stopwatch.GetTimestamp();
        var cpu = Environment.CpuUsage.TotalTime;
        var catalogue = CatalogueReader.Read(file, new CatalogueOptions { Ra = 202, Dec = -31.5, Cut = true });
        var wallS = Stopwatch.GetElapsedTime(start).TotalSeconds;
        var cpuS = (Environment.CpuUsage.TotalTime - cpu).TotalSeconds;
        using var process = Process.GetCurrentProcess();
        Console.WriteLine(
            $"| {label} | {catalogue.RowsRead} | {file.Length / 1e6:0.0} | {catalogue.Targets.Count} | {wallS:0.00} | {cpuS:0.00} "
            + $"| {GC.GetTotalAllocatedBytes() / 1e6:0} | {process.PeakWorkingSet64 / 1e6:0} |");
    }

    private static IEnumerable<(int Id, double Ra, double Dec, double Mag)> Stars(int rows)
    {
        var random = new Random(1);
        for (var id = 0; id < rows; id++)
            yield return (id, 360 * random.NextDouble(), 180 * double.AsinPi(2 * random.NextDouble() - 1), 10 + 10 * random.NextDouble());
    }

    private static void WriteCsv(Stream stream, int rows) =>
        WriteLines(stream, Stars(rows).Select(star => $"S{star.Id},{star.Ra:F7},{star.Dec:F7},{star.Mag:F2}").Prepend("id,ra,dec,mag"));

    private static void WriteSexagesimal(Stream stream, int rows)
    {
        WriteLines(stream, Stars(rows)
            .Select(star => $"S{star.Id} {Parts(star.Ra / 15)} {(star.Dec < 0 ? '-' : '+')}{Parts(Math.Abs(star.Dec))} {star.Mag:F2}")
            .Prepend("id ra dec mag"));

        static string Parts(double angle) => $"{(int)angle:00} {TimeSpan.FromHours(angle):mm\\ ss\\.fff}";
    }

    private static void WriteVoTable(Stream stream, int rows) => WriteLines(stream, Stars(rows)
        .Select(star => $"<TR><TD>S{star.Id}</TD><TD>{star.Ra:F7}</TD><TD>{star.Dec:F7}</TD><TD>{star.Mag:F2}</TD></TR>")
        .Prepend("<VOTABLE><TABLE><FIELD name='id'/><FIELD name='ra'/><FIELD name='dec'/><FIELD name='mag'/><DATA><TABLEDATA>")
        .Append("</TABLEDATA></DATA></TABLE></VOTABLE>"));

    private static void WriteFits(Stream stream, int rows) =>
        new FitsTableWriter<(int Id, double Ra, double Dec, double Mag)>("STARS", [.. Stars(rows)])
            .Text("id", star => $"S{star.Id}")
            .Number("ra", "deg", star => star.Ra)
            .Number("dec", "deg", star => star.Dec)
            .Number("mag", null, star => star.Mag)
            .Write(stream);

    /// <summary>With Snappy compression. The two sizes of group are those that DuckDB and Arrow write by default.</summary>
    private static async Task WriteParquetAsync(Stream stream, int rows, int groupRows)
    {
        var id = new DataField<string>("id");
        DataField[] numbers = [new DataField<double>("ra"), new DataField<double>("dec"), new DataField<double>("mag")];
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema([id, .. numbers]), stream);
        foreach (var stars in Stars(rows).Chunk(groupRows))
        {
            using var group = writer.CreateRowGroup();
            await group.WriteAsync(id, Array.ConvertAll(stars, star => $"S{star.Id}"));
            await group.WriteAsync<double>(numbers[0], Array.ConvertAll(stars, star => star.Ra));
            await group.WriteAsync<double>(numbers[1], Array.ConvertAll(stars, star => star.Dec));
            await group.WriteAsync<double>(numbers[2], Array.ConvertAll(stars, star => star.Mag));
        }
    }

    private static void WriteLines(Stream stream, IEnumerable<string> lines)
    {
        using var writer = new StreamWriter(stream);
        foreach (var line in lines)
            writer.WriteLine(line);
    }
}
