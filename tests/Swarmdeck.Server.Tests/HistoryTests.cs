using System.Net;
using System.Text;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Swarmdeck.Contracts;
using Swarmdeck.Server.History;

namespace Swarmdeck.Server.Tests;

/// <summary>Telemetry, notes, and lists that can be searched and exported.</summary>
public class HistoryTests(SharedServer shared)
{
    [Fact]
    public async Task TelemetryIsKeptAndServedAsASeriesATableAndTodaysTotals()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var client = server.Client;
        var since = DateTime.UtcNow.AddMinutes(-1);
        await server.FinishAsync(await server.ConfigureAsync(id, await server.UploadSmallFieldAsync(1)));

        var summary = await Eventually.Async(() => client.GetWorkSummaryAsync(id, since), sums => sums.Totals["fields"] > 0);
        var vacuum = await client.GetTelemetryAsync(id, "vacuumKpa");
        var table = Encoding.UTF8.GetString(await client.ExportTelemetryAsync(id)).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var typo = await Assert.ThrowsAsync<SwarmdeckException>(() => client.GetTelemetryAsync(id, "vacumKpa"));

        Assert.Equal((1, 0, 1), (summary.TasksSucceeded, summary.TasksFailed, summary.Totals["fields"]));
        Assert.Equal("kPa", vacuum.Channel.Unit);
        Assert.InRange(vacuum.Points[^1].Mean, 10, 100);
        Assert.StartsWith("time,stepS,fields,onTarget,onTargetMin,onTargetMax,", table[0]);
        Assert.Equal(1, table.Skip(1).Sum(row => int.Parse(row.Split(',')[2], null)));
        Assert.Contains("vacuumKpa", typo.Message);
    }

    [Fact]
    public async Task TasksAreSearchedPageByPageAndExported()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        await server.Client.StopInstallationAsync(id);
        var field = await server.PostAsync<Field>(
            $"fields?name=%C3%89cu&ra={SmallPlate.RaDeg}&dec={SmallPlate.DecDeg}", new StringContent(SmallPlate.Catalogue(1)));
        var wanted = new List<string>();
        for (var round = 0; round < 3; round++)
        {
            wanted.Insert(0, (await server.ConfigureAsync(id, field)).Id);
            await server.SubmitAsync(id, new { type = "park" });
        }

        var query = new TaskQuery { Search = "éCU configure", Limit = 2 };
        var first = await server.Client.ListInstallationTasksAsync(id, query);
        var second = await server.Client.ListInstallationTasksAsync(id, query with { Cursor = first.Next });
        var table = await server.Http.GetStringAsync($"tasks.csv?installationId={id}&type=park");

        Assert.Equal(wanted, first.Items.Concat(second.Items).Select(task => task.Id));
        Assert.Null(second.Next);
        Assert.Equal(1 + 3, table.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
    }

    [Fact]
    public async Task NotesAreKeptWithTheirWritersAndObserversOnlyReadThem()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var task = await server.SubmitAsync(id, new { type = "park" });
        using var observer = await server.ScriptAsync(new Grant(Role.Observer, id));

        await server.Client.AddTaskNoteAsync(task.Id, "Thin cloud\n<b>in the west</b>");
        using var refused = await observer.PostAsync($"tasks/{task.Id}/notes", new StringContent("""{"text": "Mine"}"""));

        var note = Assert.Single((await server.Client.ListTaskNotesAsync(task.Id)).Items);
        Assert.Equal(("administrator", "Thin cloud\n<b>in the west</b>"), (note.By, note.Text));
        Assert.Equal(HttpStatusCode.Forbidden, refused.StatusCode);
        Assert.Contains("Thin cloud", await observer.GetStringAsync($"tasks/{task.Id}/notes"));
    }

    [Fact]
    public async Task TheAuditLogReadsAsSentencesAndAStopNamesWhoMadeIt()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        using var observer = await server.ScriptAsync(new Grant(Role.Observer, id));
        var stopped = await server.Client.StopInstallationAsync(id);
        var task = await server.SubmitAsync(id, new { type = "park" });
        await server.Client.DisableRobotAsync(id, "7");
        (await observer.PostAsync($"installations/{id}/resume", null)).Dispose();

        var query = new AuditQuery { InstallationId = id };
        var entries = await Eventually.Async(() => server.Client.ListAuditAsync(query), page => page.Items.Count >= 4);
        var sentences = entries.Items.Select(entry => entry.Sentence).ToList();
        var found = Encoding.UTF8.GetString(await server.Client.ExportAuditAsync(query with { Search = "out of service" }));

        Assert.Equal("Stopped by administrator", stopped.Detail);
        Assert.Contains($"administrator stopped {id}.", sentences);
        Assert.Contains($"administrator gave {id} the task “{task.Title}”.", sentences);
        Assert.Contains(sentences, sentence => sentence.EndsWith($"tried to resume {id}, and was refused.", StringComparison.Ordinal));
        Assert.Contains($"took robot 7 of {id} out of service.", found.Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..].Single());
    }

    [Fact]
    public async Task EveryOperationThatChangesSomethingHasItsWords()
    {
        var endpoints = (await shared.GetAsync()).Services.GetRequiredService<EndpointDataSource>().Endpoints;
        var changing = endpoints
            .Where(endpoint => endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods.Contains("GET") == false)
            .Select(endpoint => endpoint.Metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName)
            .OfType<string>();

        Assert.Equal(changing.Order(), AuditSentences.Deeds.Keys.Order());
    }
}
