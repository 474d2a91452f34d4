using Microsoft.Extensions.Time.Testing;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

public class AttentionTests
{
    public static TheoryData<Store> Both => [Store.Sqlite, Store.Postgres];

    [Theory]
    [MemberData(nameof(Both))]
    public async Task WhenTwoServersAcknowledgeAtOnceTheLaterLearnsWhoWon(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        using var otherServer = new Database(scratch.Address, TimeProvider.System);
        for (var round = 0; round < 10; round++)
        {
            await RaiseAsync(scratch, "1");
            var id = (await ListAsync(scratch, new(State: AttentionState.Open))).Single().Id;

            var errors = await Task.WhenAll(new[] { scratch.Database, otherServer }.Select((database, person) =>
                Task.Run(async () =>
                    await Record.ExceptionAsync(() => new AttentionActions(database).AcknowledgeAsync(new(id, $"p{person}"))))));

            var request = await new AttentionStore(otherServer).GetAsync(id, default);
            Assert.StartsWith(
                $"{request.AcknowledgedBy} has", Assert.IsType<ConflictException>(Assert.Single(errors, error => error is not null))
                    .Message);
            Assert.Single(request.History);
        }
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task RepeatsAreCountedOnTheShelfTooUnlessTheyGrowWorse(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        async Task<(AttentionState, int)> NowAsync() => (await ListAsync(scratch, new())).Select(one => (one.State, one.Count)).Single();
        await RaiseAsync(scratch, "1");
        await new AttentionActions(scratch.Database)
            .ShelveAsync(new((await ListAsync(scratch, new()))[0].Id, "p"), TimeSpan.FromHours(1), null);

        await RaiseAsync(scratch, "1");
        await new AttentionStore(scratch.Database).WakeShelvedAsync(default);
        Assert.Equal((AttentionState.Shelved, 2), await NowAsync());

        await RaiseAsync(scratch, "1", Severity.Critical);
        await scratch.Outbox.WriteAsync(new AttentionWithdrawn("stuck", "2", "Another robot's."));
        Assert.Equal((AttentionState.Open, 3), await NowAsync());

        await scratch.Outbox.WriteAsync(new AttentionWithdrawn("stuck", "1", "It moves again."));
        Assert.Equal((AttentionState.Resolved, 3), await NowAsync());
    }

    [Fact]
    public async Task AFaultThatReturnsPagesAgainThoughNobodyAnsweredTheFirstAndABurstPagesOnce()
    {
        await using var scratch = await ScratchDatabase.CreateAsync(Store.Sqlite);
        var time = new FakeTimeProvider(DateTimeOffset.UtcNow);
        using var database = new Database(scratch.Address, time);
        var webhook = new Webhook("w", "http://127.0.0.1/never-called", 0, Severity.Warning, null);
        await new WebhookStore(database, Vault.None).AddAsync(webhook, "secret");
        var attention = new AttentionStore(database);
        var deliveries = new DeliveryStore(database);
        var alarm = new Alarm(Severity.Warning, "nodeLost", "It was lost.", "Look.");
        async Task<int> PagesAfterAsync(AttentionRaised raised)
        {
            await attention.RaiseAsync(ScratchDatabase.InstallationId, raised);
            await deliveries.EscalateAsync(webhook, default);
            return (await deliveries.ClaimAsync("w", TimeSpan.FromDays(1), default)).Count;
        }

        Assert.Equal(1, await PagesAfterAsync(new(alarm)));
        Assert.Equal(0, await PagesAfterAsync(new(alarm)));
        time.Advance(TimeSpan.FromMinutes(2));
        Assert.Equal(1, await PagesAfterAsync(new(alarm)));

        // As where a release that knew no conditions left the request open.
        Assert.Equal(1, await PagesAfterAsync(new(alarm, Active: true)));
        time.Advance(TimeSpan.FromMinutes(2));
        Assert.Equal(0, await PagesAfterAsync(new(alarm, Active: true)));
        Assert.Equal(1, await PagesAfterAsync(new(alarm with { Severity = Severity.Critical }, Active: true)));

        await attention.WithdrawAsync(ScratchDatabase.InstallationId, alarm.Cause, "It is back.");
        Assert.Equal(1, await PagesAfterAsync(new(alarm, Active: true)));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task AFloodIsOneLineOneMessageAndOneAcknowledgementAndHidesNothingWorse(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var webhook = new Webhook("w", "http://127.0.0.1/never-called", 0, Severity.Warning, null);
        var deliveries = new DeliveryStore(scratch.Database);
        await new WebhookStore(scratch.Database, Vault.None).AddAsync(webhook, "secret");
        for (var robot = 0; robot < 30; robot++)
            await RaiseAsync(scratch, $"{robot}");
        await RaiseAsync(scratch, "7", Severity.Critical);

        var lines = await ListAsync(scratch, new([ScratchDatabase.InstallationId], AttentionState.Open) { Grouped = true });
        Assert.Equal([(Severity.Warning, 29), (Severity.Critical, null)], lines.Select(line => (line.Severity, line.FloodSize)));

        for (var look = 0; look < 3; look++)
            await deliveries.EscalateAsync(webhook, default);
        Assert.Equal(2, (await deliveries.ClaimAsync("w", TimeSpan.Zero, default)).Count);

        await new AttentionActions(scratch.Database).AcknowledgeAsync(new(lines[0].Id, "p", WholeFlood: true));
        Assert.Equal("7", (await ListAsync(scratch, new(State: AttentionState.Open))).Single().RobotId);
        Assert.Contains(lines[1].Id, Assert.Single(await deliveries.ClaimAsync("w", TimeSpan.FromHours(1), default)).Body);
        Assert.Empty(await deliveries.ClaimAsync("w", TimeSpan.FromHours(1), default));
    }

    [Theory]
    [MemberData(nameof(Both))]
    public async Task ACauseKeepsItsOneRequestActiveWhateverPeopleDoUntilItEnds(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var people = new AttentionActions(scratch.Database);
        var alarm = new Alarm(Severity.Warning, "vacuum", "It fell.", "Check the pump.");
        async Task<(AttentionState, bool, int)> NowAsync() =>
            (await ListAsync(scratch, new())).Select(one => (one.State, one.Active, one.Count)).Single();

        await scratch.Outbox.WriteAsync(new AttentionRaised(alarm, Active: true));
        var id = Assert.Single(await ListAsync(scratch, new() { Active = true })).Id;
        await people.AcknowledgeAsync(new(id, "p"));

        // A restarted controller finds the cause again.
        Assert.Equal([alarm.Cause], await new AttentionStore(scratch.Database).ActiveCausesAsync(ScratchDatabase.InstallationId, default));
        await scratch.Outbox.WriteAsync(new AttentionRaised(alarm, Active: true));
        Assert.Equal((AttentionState.Acknowledged, true, 1), await NowAsync());

        await scratch.Outbox.WriteAsync(new AttentionRaised(alarm with { Severity = Severity.Critical }, Active: true));
        Assert.Equal((AttentionState.Open, true, 1), await NowAsync());

        await people.AcknowledgeAsync(new(id, "p"));
        await scratch.Outbox.WriteAsync(new AttentionRaised(alarm, Active: true) { Spread = true });
        Assert.Equal((AttentionState.Open, true, 2), await NowAsync());

        await people.ResolveAsync(new(id, "p"), null);
        await new Retention(scratch.Database).PruneAsync(DateTime.UtcNow.AddDays(1), default);
        Assert.Equal((AttentionState.Resolved, true, 2), await NowAsync());

        await scratch.Outbox.WriteAsync(new AttentionWithdrawn("vacuum", null, "It is back."));
        Assert.Equal((AttentionState.Resolved, false, 2), await NowAsync());

        await scratch.Outbox.WriteAsync(new AttentionRaised(alarm, Active: true));
        Assert.NotEqual(id, Assert.Single(await ListAsync(scratch, new(State: AttentionState.Open) { Active = true })).Id);
    }

    private static Task RaiseAsync(ScratchDatabase scratch, string robotId, Severity severity = Severity.Warning) =>
        scratch.Outbox.WriteAsync(new AttentionRaised(new Alarm(severity, "stuck", "It is stuck.", "Free it.") { RobotId = robotId }));

    private static async Task<IReadOnlyList<AttentionRequest>> ListAsync(ScratchDatabase scratch, AttentionFilter filter) =>
        (await new AttentionStore(scratch.Database).ListAsync(filter, new PageRequest(), default)).Items;
}
