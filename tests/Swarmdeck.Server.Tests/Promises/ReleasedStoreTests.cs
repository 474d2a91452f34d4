using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Npgsql;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Tests.Api;

namespace Swarmdeck.Server.Tests.Promises;

/// <summary>What users stored with a release opens whole, and its queued tasks run.</summary>
[Slow]
public class ReleasedStoreTests
{
    public enum Origin
    {
        SqliteStore,
        PostgresDump,
        BackupIntoSqlite,
        BackupIntoPostgres,
    }

    public static MatrixTheoryData<string, Origin> Stores => new(Release.All, Enum.GetValues<Origin>());

    [Theory]
    [MemberData(nameof(Stores))]
    public async Task EverythingThatWasStoredIsAnsweredAsItWasAndTheQueuedTasksRun(string commit, Origin origin)
    {
        var release = new Release(commit);
        var recorded = release.Json("answers.json");
        var database = origin is Origin.PostgresDump or Origin.BackupIntoPostgres ? await TestDatabase.NewPostgresAsync() : null;
        using var server = await RunningServer.HostAsync(database, prepare: folder => FillAsync(release, origin, database, folder));

        await AssertWholeAsync(server, recorded);
        await AssertKeysReplayAsync(server, recorded);
        await AssertThePersonSignsInAsync(server);

        var queued = (await server.Client.ListTasksAsync(new() { State = TaskState.Queued })).Items;
        Assert.Equal(KnownKinds.All.Count, queued.DistinctBy(task => task.InstallationId).Count());
        foreach (var installation in (await server.Client.ListInstallationsAsync()).Items)
        {
            Assert.Equal(InstallationState.Stopped, installation.State);
            await server.Client.ResumeInstallationAsync(installation.Id);
        }

        foreach (var task in queued)
        {
            var ended = await server.FinishAsync(task);
            Assert.True(ended.State == TaskState.Succeeded, $"{task.Title} on {task.InstallationId}: {ended.Detail}");
            Assert.Empty(ApiDocument.FaultsIn(nameof(TaskInfo), await server.Http.GetFromJsonAsync<JsonNode>($"tasks/{task.Id}")));
        }

        Assert.Equal("disabled", (await server.Client.GetRobotAsync("starbugs", "7")).State);
    }

    [Fact]
    public async Task AnIncidentThatAReleaseExportedPlaysFromEndToEnd()
    {
        using var server = await RunningServer.HostAsync();
        foreach (var release in Release.All.Select(commit => new Release(commit)))
        {
            var incident = await server.Client.OpenIncidentAsync(File.OpenRead(release.PathOf("starbugs.incident")));
            var frames = new List<Frame>();
            for (DateTime? at = incident.From; at is not null;)
            {
                var clip = await server.Client.GetIncidentClipAsync(incident.Id, at.Value);
                var scene = await server.Client.GetIncidentSceneAsync(incident.Id, clip.SceneAt);
                Assert.All(clip.Frames, frame => Assert.Equal("1", scene.Unpack(frame, 0).Id));
                frames.AddRange(clip.Frames);
                at = clip.NextAt;
            }

            Assert.Equal((incident.From, incident.To), (frames[0].Time, frames[^1].Time));
            Assert.NotEmpty((await server.Client.ListIncidentEventsAsync(incident.Id, incident.From, incident.To)).Items);
        }
    }

    private static async Task AssertWholeAsync(RunningServer server, JsonNode recorded)
    {
        var losses = new List<string>();
        foreach (var (path, released) in recorded["answers"].AsObject())
        {
            var now = await server.Http.GetFromJsonAsync<JsonNode>(path);

            // The cursor of the event log is wherever that has got to.
            if (path.StartsWith("events", StringComparison.Ordinal))
                released.AsObject().Remove("next");
            losses.AddRange(Release.Losses(released, now, path));
        }

        foreach (var (path, hash) in recorded["files"].AsObject())
        {
            if (Convert.ToHexStringLower(SHA256.HashData(await server.Http.GetByteArrayAsync(path))) != (string)hash)
                losses.Add($"{path} has changed");
        }

        Assert.True(losses.Count == 0, string.Join('\n', losses.Take(20)));
    }

    private static async Task AssertKeysReplayAsync(RunningServer server, JsonNode recorded)
    {
        var keyed = recorded["submissions"].AsArray().Where(submission => submission["key"] is not null).ToList();
        Assert.NotEmpty(keyed);
        foreach (var submission in keyed)
        {
            using var again = new HttpRequestMessage(HttpMethod.Post, $"installations/{submission["installation"]}/tasks")
            {
                Content = JsonContent.Create(submission["request"]),
                Headers = { { "Idempotency-Key", (string)submission["key"] } },
            };
            var answer = await (await server.Http.SendAsync(again)).Content.ReadFromJsonAsync<JsonNode>();
            Assert.Empty(Release.Losses(submission["task"], answer, "The replayed task"));
        }
    }

    private static async Task AssertThePersonSignsInAsync(RunningServer server)
    {
        using var browser = new HttpClient { BaseAddress = server.Address };
        var person = new SwarmdeckClient(browser);
        await person.SignInAsync(new SignInRequest(Name: "night-operator", Password: "a long test phrase"));
        Assert.Equal([new Grant(Role.Operator, "starbugs")], (await person.GetSessionAsync()).Grants);
    }

    /// <param name="database">Null for SQLite in the data folder.</param>
    private static async Task FillAsync(Release release, Origin origin, string database, string folder)
    {
        switch (origin)
        {
            case Origin.SqliteStore:
                await File.WriteAllBytesAsync(Path.Combine(folder, "swarmdeck.db"), release.Unpack("swarmdeck.db"));
                break;
            case Origin.PostgresDump:
                await LoadAsync(database, Encoding.UTF8.GetString(release.Unpack("postgres.sql")));
                break;
            default:
                string[] target = database is null ? ["--data", folder] : ["--database", database];
                var restored = await Tool.RunAsync(["restore", release.PathOf("store.backup"), .. target]);
                Assert.True(restored.ExitCode == 0, restored.Errors);
                break;
        }
    }

    private static async Task LoadAsync(string database, string dump)
    {
        await using var connection = new NpgsqlConnection($"{database};Pooling=false");
        await connection.OpenAsync();
        await using var load = new NpgsqlCommand(dump, connection);
        await load.ExecuteNonQueryAsync();
    }
}
