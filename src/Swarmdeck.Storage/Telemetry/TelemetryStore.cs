using Microsoft.EntityFrameworkCore;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Telemetry;

/// <summary>
/// Installations' telemetry, which is thinned as it ages. Thinning keeps each step's mean and its extremes, so a brief dip shows for as
/// long as the history does. With ten channels, an installation's whole history stays under 15 MB.
/// </summary>
public sealed class TelemetryStore(Database database)
{
    /// <summary>The step at which samples are taken.</summary>
    public const int FinestStepS = 2;

    /// <summary>No row spans more than this.</summary>
    private static readonly TimeSpan LongestRow = TimeSpan.FromDays(1);

    /// <summary>The bound where retention is longer still.</summary>
    private static readonly TimeSpan LongestKept = TimeSpan.FromDays(730);

    /// <summary>All of last night in full, two weeks by the minute, and the rest by the half hour.</summary>
    private static readonly Thinning[] Thinnings =
    [
        new(FromStepS: FinestStepS, ToStepS: 60, After: TimeSpan.FromHours(12), RowSpan: TimeSpan.FromHours(1)),
        new(FromStepS: 60, ToStepS: 1800, After: TimeSpan.FromDays(14), RowSpan: LongestRow),
    ];

    /// <summary>The start of the step in which a time lies.</summary>
    public static DateTime StepOf(DateTime time, int stepS) => time.AddTicks(-(time.Ticks % (stepS * TimeSpan.TicksPerSecond)));

    /// <param name="samples">Of the finest step, and all within an hour.</param>
    public Task AddAsync(string installationId, IReadOnlyList<Sample> samples) =>
        samples.Count == 0 ? Task.CompletedTask : database.AddAsync(RowOf(installationId, FinestStepS, samples));

    /// <summary>Oldest first, at steps no finer than the one asked for.</summary>
    public Task<List<Sample>> ReadAsync(
        string installationId, IReadOnlyCollection<string> channels, DateTime from, DateTime to, int stepS,
        CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var latestEnd = to + LongestRow;
            var earliestEnd = from.AddSeconds(-Thinnings[^1].ToStepS);
            var rows = await context.Telemetry
                .Where(row => row.InstallationId == installationId && row.Time >= earliestEnd && row.Time <= latestEnd && row.From <= to)
                .ToListAsync(cancellation);
            var samples = rows.SelectMany(row => TelemetryBlock.Read(row.From, row.StepS, row.Content, channels.Contains));
            return Coarsen(samples.Where(sample => sample.Time <= to && sample.Time.AddSeconds(sample.StepS) > from), stepS);
        });

    /// <summary>Works one row's span at a time, so that no other write waits long for its turn.</summary>
    public async Task ThinAsync(string installationId, CancellationToken cancellation)
    {
        foreach (var thinning in Thinnings)
        {
            var before = StepOf(database.UtcNow - thinning.After, (int)thinning.RowSpan.TotalSeconds);
            while (await database.ReadAsync(context => OldestAsync(context, installationId, thinning, before, cancellation)) is { } oldest)
                await database.WriteAsync(context => ThinSpanAsync(context, installationId, thinning, oldest));
        }

        var end = database.UtcNow - LongestKept;
        await database.WriteAsync(context =>
            context.Telemetry.Where(row => row.InstallationId == installationId && row.Time < end).ExecuteDeleteAsync(cancellation));
    }

    private static List<Sample> Coarsen(IEnumerable<Sample> samples, int stepS)
    {
        var steps = new Dictionary<(string Channel, DateTime Time), Sample>();
        foreach (var sample in samples)
        {
            var ownStepS = Math.Max(stepS, sample.StepS);
            var key = (sample.Channel, Time: StepOf(sample.Time, ownStepS));
            steps[key] = new Sample(sample.Channel, key.Time, ownStepS, steps.GetValueOrDefault(key).Tally.With(sample.Tally));
        }

        return [.. steps.Values.OrderBy(sample => sample.Time)];
    }

    private static IQueryable<TelemetryRow> RowsToThin(SwarmdeckContext context, string installationId, Thinning thinning) =>
        context.Telemetry.Where(row => row.InstallationId == installationId && row.StepS == thinning.FromStepS);

    private static Task<DateTime?> OldestAsync(
        SwarmdeckContext context, string installationId, Thinning thinning, DateTime before, CancellationToken cancellation) =>
        RowsToThin(context, installationId, thinning)
            .Where(row => row.Time < before)
            .MinAsync(row => (DateTime?)row.Time, cancellation);

    private static async Task ThinSpanAsync(SwarmdeckContext context, string installationId, Thinning thinning, DateTime within)
    {
        var end = StepOf(within, (int)thinning.RowSpan.TotalSeconds) + thinning.RowSpan;
        var rows = RowsToThin(context, installationId, thinning).Where(row => row.Time < end);
        var read = await rows.ToListAsync();
        var samples = read.SelectMany(row => TelemetryBlock.Read(row.From, row.StepS, row.Content, _ => true));
        context.Add(RowOf(installationId, thinning.ToStepS, Coarsen(samples, thinning.ToStepS)));
        context.RemoveRange(read);
    }

    private static TelemetryRow RowOf(string installationId, int stepS, IReadOnlyList<Sample> samples)
    {
        var from = samples.Min(sample => sample.Time);
        return new TelemetryRow
        {
            InstallationId = installationId,
            StepS = stepS,
            From = from,
            Time = samples.Max(sample => sample.Time),
            Content = TelemetryBlock.Write(from, samples),
        };
    }

    private sealed record Thinning(int FromStepS, int ToStepS, TimeSpan After, TimeSpan RowSpan);
}
