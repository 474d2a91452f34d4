using Microsoft.AspNetCore.Http.HttpResults;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;
using Swarmdeck.Storage.Telemetry;

namespace Swarmdeck.Server.History;

internal static class TelemetryRoutes
{
    private const int UsualPoints = 1000;

    /// <summary>Half a day at the finest step, and a little over.</summary>
    private const int MostPoints = 25_000;

    /// <summary>Events are too few for a rate to mean much over less than this, or than a sixtieth of what is shown.</summary>
    private const int LeastRateStepS = 60;

    /// <summary>Each is a multiple or a divisor of the steps that history is thinned to, so that no stored step is cut in two.</summary>
    private static readonly int[] StepsS = [2, 4, 10, 20, 30, 60, 120, 300, 600, 900, 1800, 3600, 3 * 3600, 6 * 3600, 86_400];

    public static RouteGroupBuilder MapTelemetry(this RouteGroupBuilder api)
    {
        var one = api.MapGroup("/installations/{id}").WithTags("History").Needs(Role.Observer).About(Subject.Installation);
        one.MapGet("/telemetry/{channel}", GetAsync)
            .Named("getTelemetry", "Gives one of the kind's telemetry channels over some time, by default the last hour.");
        one.MapGet("/telemetry.csv", ExportAsync).WithMetadata(CsvDownload.Metadata)
            .Named("exportTelemetry", "Gives every telemetry channel over some time as a table, with a row for each step.");
        one.MapGet("/summary", SummariseAsync)
            .Named("getWorkSummary", "Counts what the installation has done since a time, by default midnight UTC.");
        return api;
    }

    private static async Task<TelemetrySeries> GetAsync(
        string id, string channel, string? from, string? to, int? points,
        Installations installations, TelemetryStore store, TimeProvider time, CancellationToken cancellation)
    {
        var wanted = Spelling.Pick("channel", channel, ChannelsOf(installations[id]), known => known.Name);
        var (start, end) = SpanOf(from, to, time);
        var stepS = StepFor(end - start, points ?? UsualPoints);
        if (wanted.Counts)
            stepS = Math.Max(stepS, Math.Max(LeastRateStepS, StepFor(end - start, LeastRateStepS)));

        var samples = await store.ReadAsync(id, [wanted.Name], start, end, stepS, cancellation);
        return new TelemetrySeries(wanted, start, end, samples.ConvertAll(sample => PointOf(sample, wanted)));
    }

    private static async Task<PushStreamHttpResult> ExportAsync(
        string id, string? from, string? to, int? points,
        Installations installations, TelemetryStore store, TimeProvider time, CancellationToken cancellation)
    {
        var channels = ChannelsOf(installations[id]);
        var (start, end) = SpanOf(from, to, time);
        var stepS = StepFor(end - start, points ?? MostPoints);
        var samples = await store.ReadAsync(id, channels.ConvertAll(channel => channel.Name), start, end, stepS, cancellation);

        var header = channels.SelectMany(channel => channel.Counts ? [channel.Name] : Endings(channel.Name));
        var rows = samples.GroupBy(sample => (sample.Time, sample.StepS)).Select(step =>
        {
            var cells = channels.SelectMany(channel => CellsOf(channel, step.FirstOrDefault(sample => sample.Channel == channel.Name)));
            return (object?[])[step.Key.Time, step.Key.StepS, .. cells];
        });
        return CsvDownload.Of($"{id}-telemetry", ["time", "stepS", .. header], rows.ToAsyncEnumerable());

        static string[] Endings(string name) => [name, $"{name}Min", $"{name}Max"];
    }

    private static async Task<WorkSummary> SummariseAsync(
        string id, string? from, Installations installations, TelemetryStore store, TaskHistory tasks, TimeProvider time,
        CancellationToken cancellation)
    {
        var now = time.GetUtcNow().UtcDateTime;
        var since = from is null ? now.Date : TimeOf(from, "from");
        var counters = ChannelsOf(installations[id]).Where(channel => channel.Counts).Select(channel => channel.Name).ToList();
        var samples = await store.ReadAsync(id, counters, since, now, StepsS[^1], cancellation);
        return new WorkSummary(
            since,
            await tasks.CountAsync(id, TaskState.Succeeded, since, cancellation),
            await tasks.CountAsync(id, TaskState.Failed, since, cancellation),
            counters.ToDictionary(name => name, name => samples.Where(one => one.Channel == name).Sum(one => one.Tally.Sum)));
    }

    private static List<TelemetryChannel> ChannelsOf(InstallationHost host) => [.. host.Kind.AllGauges().Select(gauge => gauge.Channel)];

    private static (DateTime Start, DateTime End) SpanOf(string? from, string? to, TimeProvider time)
    {
        var end = to is null ? time.GetUtcNow().UtcDateTime : TimeOf(to, "to");
        var start = from is null ? end.AddHours(-1) : TimeOf(from, "from");
        return start < end ? (start, end) : throw new InputException("from must be before to.");
    }

    private static DateTime TimeOf(string text, string key)
    {
        var time = Require.Time(text, key);
        Require.InRange(time.Year, FibreLimits.FirstYear, FibreLimits.LastYear, $"The year of {key}");
        return time;
    }

    private static int StepFor(TimeSpan span, int points)
    {
        Require.InRange(points, 1, MostPoints, "points");
        return StepsS.FirstOrDefault(stepS => span.TotalSeconds / stepS <= points, StepsS[^1]);
    }

    private static TelemetryPoint PointOf(Sample sample, TelemetryChannel channel)
    {
        var tally = sample.Tally;
        if (!channel.Counts)
            return new TelemetryPoint(sample.Time, sample.StepS, Rounded(tally.Mean), Rounded(tally.Min), Rounded(tally.Max));

        var perHour = Rounded(tally.Mean * TimeSpan.SecondsPerHour / TelemetryStore.FinestStepS);
        return new TelemetryPoint(sample.Time, sample.StepS, perHour, perHour, perHour);
    }

    /// <summary>A channel that counts has its number of events. One that was not measured has empty cells.</summary>
    private static object?[] CellsOf(TelemetryChannel channel, Sample sample)
    {
        var tally = sample.Tally;
        double[] values = channel.Counts ? [tally.Sum] : [tally.Mean, tally.Min, tally.Max];
        return Array.ConvertAll(values, value => tally.Count == 0 ? null : (object?)Rounded(value));
    }

    /// <summary>To the digits that were stored, and without the noise of widening them.</summary>
    private static double Rounded(double value) => Math.Abs(value) < 1e20 ? (double)(decimal)(float)value : value;
}
