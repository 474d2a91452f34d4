using System.Net.Http.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <param name="Lost">Confirmed tasks that did not succeed in the end.</param>
/// <param name="StoredTwice">Tasks in the store beyond one for each key.</param>
/// <param name="RunTwice">Tasks that some process worked on after their end was stored, or after the next one was begun.</param>
/// <param name="Resumed">Tasks that a kill cut short, and that a later process went on with.</param>
/// <param name="Repeats">Submissions that got no confirmation, and were sent again with the same key.</param>
internal sealed record KillTally(int Confirmed, int Lost, int StoredTwice, int RunTwice, int Resumed, int Repeats, int Collisions);

/// <summary>
/// Kills servers with SIGKILL at random moments under a stream of tasks. The store ignores work on a task that is over, so what was
/// run is read from the servers' own logs, and they must be started with <see cref="Flags"/>.
/// </summary>
internal sealed class KillTrial(IReadOnlyList<RunningServer> nodes, int seed)
{
    private const string Installation = "small";
    private const int MostOpen = 4;

    private readonly List<string> confirmed = [];
    private readonly List<string> logs = [];
    private int repeats;

    public static string[] Flags => ["--log-format", "json", "--log-level", "debug"];

    public async Task<KillTally> RunAsync(int kills)
    {
        await nodes[0].CreateAsync(SmallPlate.Spec(Installation, timeScale: 60, seed));
        Field[] fields = [await nodes[0].UploadSmallFieldAsync(seed), await nodes[0].UploadSmallFieldAsync(seed + 1)];
        using var enough = new CancellationTokenSource();
        var submitting = Task.Run(() => SubmitAsync(fields, enough.Token));
        var random = new Random(seed);
        for (var kill = 0; kill < kills; kill++)
        {
            // An answer that the submitter should never get ends the trial with that answer.
            if (submitting.IsFaulted)
                await submitting;

            // Mostly the node in control, and mostly once it is at work; otherwise any node, even as it starts.
            var victim = nodes[random.Next(nodes.Count)];
            if (kill == 0 || random.Next(4) > 0)
                victim = await AtWorkAsync();
            await Task.Delay(random.Next(1500));
            victim.Daemon.Kill();
            logs.Add(victim.Daemon.Log);
            if (nodes.Count > 1 && random.Next(4) == 0)
                await Task.Delay(TimeSpan.FromSeconds(7));
            await victim.RestartAsync();
        }

        await enough.CancelAsync();
        await submitting;
        await nodes[0].UntilAsync<Page<Installation>>("installations", page =>
            page.Items is [{ OpenTasks: 0, State: InstallationState.Ready }]);
        return await TallyAsync();
    }

    private async Task<RunningServer> AtWorkAsync()
    {
        var before = nodes.ToDictionary(node => node, node => TaskLog.WorkIn(node.Daemon.Log).Count());
        return await Eventually.Async(
            () => Task.FromResult(nodes.FirstOrDefault(node => TaskLog.WorkIn(node.Daemon.Log).Count() > before[node])),
            node => node is not null);
    }

    private async Task SubmitAsync(Field[] fields, CancellationToken enough)
    {
        using var http = new HttpClient { DefaultRequestHeaders = { Authorization = new("Bearer", nodes[0].Token) } };
        var addresses = nodes.Select(node => node.Address).ToList();
        var random = new Random(-seed);
        var inDoubt = false;
        while (inDoubt || !enough.IsCancellationRequested)
        {
            var url = new Uri(addresses[random.Next(addresses.Count)], $"api/v1/installations/{Installation}");
            try
            {
                await Task.Delay(random.Next(200), CancellationToken.None);
                if (!inDoubt && (await http.GetFromJsonAsync<Installation>($"{url}?robots=false", WireJson.Options, CancellationToken.None))
                    .OpenTasks >= MostOpen)
                {
                    continue;
                }

                repeats = repeats + (inDoubt ? 1 : 0);
                inDoubt = true;
                using var request = new HttpRequestMessage(HttpMethod.Post, $"{url}/tasks")
                {
                    Content = JsonContent.Create(new { type = "configureField", fieldId = fields[confirmed.Count % fields.Length].Id }),
                    Headers = { { "Idempotency-Key", $"{confirmed.Count}" } },
                };
                using var answer = (await http.SendAsync(request, CancellationToken.None)).EnsureSuccessStatusCode();
                confirmed.Add((await answer.Content.ReadFromJsonAsync<TaskInfo>(WireJson.Options, CancellationToken.None)).Id);
                inDoubt = false;
            }
            catch (Exception error) when (error is IOException or System.Net.Sockets.SocketException
                or HttpRequestException { StatusCode: null or System.Net.HttpStatusCode.ServiceUnavailable })
            {
                // The node was killed, or the one behind it was.
            }
        }
    }

    private async Task<KillTally> TallyAsync()
    {
        var stored = new Dictionary<string, TaskInfo>();
        for (var cursor = ""; cursor is not null;)
        {
            var page = await nodes[0].GetAsync<Page<TaskInfo>>($"tasks?cursor={cursor}");
            foreach (var task in page.Items)
                stored[task.Id] = await nodes[0].FinishAsync(task);
            cursor = page.Next;
        }

        var work = new TaskLog(logs.Concat(nodes.Select(node => node.Daemon.Log)));
        Assert.False(work.IsEmpty);

        bool RanTwice(string id, int place) =>
            (stored.TryGetValue(id, out var task) && work.RanAfterItsEnd(task)) || work.RanAfterAny(id, confirmed.Skip(place + 1));

        return new KillTally(
            confirmed.Count,
            Lost: confirmed.Count(id => stored.GetValueOrDefault(id)?.State != TaskState.Succeeded),
            StoredTwice: stored.Keys.Except(confirmed).Count(),
            RunTwice: confirmed.Where(RanTwice).Count(),
            Resumed: confirmed.Count(work.WasResumed),
            repeats,
            stored.Values.Sum(task => task.Result?.As<FieldResult>().Collisions ?? 0));
    }
}
