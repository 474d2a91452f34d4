using Microsoft.EntityFrameworkCore;
using Swarmdeck.Core.Telemetry;
using Swarmdeck.Storage.Telemetry;

namespace Swarmdeck.Storage.Tests;

public class TelemetryTests
{
    private const string Id = ScratchDatabase.InstallationId;

    [Theory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task ThinningKeepsEveryCountAndABriefDipAndLeavesLastNightWhole(Store kind)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(kind);
        var store = new TelemetryStore(scratch.Database);
        var hour = TelemetryStore.StepOf(DateTime.UtcNow, 3600);
        (DateTime From, int StepS)[] ages = [(hour.AddDays(-20), 1800), (hour.AddDays(-2), 60), (hour.AddHours(-2), 2)];
        foreach (var (from, _) in ages)
        {
            foreach (var row in Enumerable.Range(0, 120).Chunk(30))
                await store.AddAsync(Id, [.. row.SelectMany(step => SamplesAt(from.AddSeconds(2 * step), vacuumKpa: step == 77 ? 5 : 60))]);
        }

        await store.AddAsync(Id, SamplesAt(hour.AddYears(-3), vacuumKpa: 60));
        await store.ThinAsync(Id, default);

        foreach (var (from, stepS) in ages)
        {
            var vacuum = await store.ReadAsync(Id, ["vacuumKpa"], from, from.AddHours(1), stepS: 2, default);
            var whole = vacuum.Aggregate(default(Tally), (sum, sample) => sum.With(sample.Tally));
            Assert.Equal([stepS], vacuum.Select(sample => sample.StepS).Distinct());
            Assert.Equal(new Tally(120, 119 * 60 + 5, Min: 5, Max: 60), whole);
        }

        var counts = await store.ReadAsync(Id, ["fields"], hour.AddYears(-4), hour, stepS: 86_400, default);
        Assert.Equal(3 * 120, counts.Sum(sample => sample.Tally.Sum));
        Assert.Equal(1 + 1 + 4, await scratch.Database.ReadAsync(context => context.Telemetry.CountAsync()));
    }

    private static Sample[] SamplesAt(DateTime time, double vacuumKpa) =>
        [new("vacuumKpa", time, 2, Tally.Of(vacuumKpa)), new("fields", time, 2, Tally.Of(1))];
}
