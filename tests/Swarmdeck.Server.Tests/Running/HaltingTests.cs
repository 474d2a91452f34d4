using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Tests.People;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Tests.Running;

[Collection(nameof(Facility))]
public class HaltingTests(Facility facility)
{
    [Fact]
    public async Task AStoredSpecThatIsNoLongerAcceptedCallsAPersonAndCanBeEdited()
    {
        var spec = SmallPlate.Spec(Facility.NewName());
        await facility.App.Services.GetRequiredService<InstallationStore>().AddAsync(spec with { Layout = null, Preset = "withdrawn" });

        var inbox = await Eventually.Async(
            () => facility.Admin.GetAsync<Page<AttentionRequest>>($"attention?installationId={spec.Id}"), page => page.Items.Count > 0);

        Assert.Contains("withdrawn", Assert.Single(inbox.Items, request => request.Code == "unusableSpec").Message);
        (await facility.Admin.CallAsync("PUT", $"installations/{spec.Id}", spec)).EnsureSuccessStatusCode();
        await Eventually.Async(() => facility.RoomOf(spec.Id).Status.State == InstallationState.Ready);
        await facility.Admin.DeleteAsync($"installations/{spec.Id}");
    }

    [Fact]
    public async Task WhenTooManyChangesWaitForTheDatabaseTheRobotsHaltUntilTheyAreStored()
    {
        var id = await facility.NewInstallationAsync();
        var away = new TaskCompletionSource();
        var database = facility.App.Services.GetRequiredService<Database>();
        await using var outbox = new Outbox(id, database, NullLogger.Instance) { Preface = () => away.Task };
        await using var robots = new Rehearsal(KnownKinds.Named("starbugs"), SmallPlate.Spec());
        using var closing = new CancellationTokenSource();
        var loop = Task.Run(() => new ControlLoop(robots.Room, robots.Controller, outbox).RunAsync(closing.Token));
        await Eventually.Async(() => robots.Room.Status.State == InstallationState.Ready);

        _ = outbox.WriteAsync(new DocumentWritten("first", []));
        for (var change = 0; change <= ControlLoop.MostUnstored; change++)
            _ = outbox.FlushAsync();

        await Eventually.Async(() => robots.Store.All<AttentionRaised>().Any(raised => raised.Alarm.Code == "storeBacklog"));
        Assert.Equal(InstallationState.Faulted, robots.Room.Status.State);
        away.SetResult();
        await Eventually.Async(() => robots.Room.Status.State == InstallationState.Ready);
        Assert.Empty(robots.Store.ActiveCauses());
        await closing.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => loop);
    }
}
