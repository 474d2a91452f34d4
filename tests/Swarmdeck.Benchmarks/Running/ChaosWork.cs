using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>
/// A scheduler for one simulated installation: it keeps it at work, and repeats each task with its key until it is confirmed.
/// </summary>
internal sealed class ChaosWork(IKind kind, RunningCluster cluster, int seed)
{
    private const int Rounds = 6;

    /// <summary>Slow enough that most tasks are cut short, and fast enough that hundreds are done.</summary>
    private static readonly Dictionary<string, double> TimeScales =
        new() { ["starbugs"] = 4, ["arms"] = 2, ["fleet"] = 8, ["survey"] = 60, ["orbit"] = 100 };

    private readonly List<JsonElement> tasks = [];
    private readonly List<string> confirmed = [];

    public string Id => kind.Info.Name;

    /// <summary>Answers that a script must never get, such as a 500.</summary>
    public List<string> WrongAnswers { get; } = [];

    private bool IsSerial => Id != "fleet";

    public async Task PrepareAsync()
    {
        var driver = new DriverSpec { TimeScale = TimeScales[Id], Seed = seed };
        await cluster.A.CreateAsync(kind.DemoInstallation with { Id = Id, Driver = driver });
        foreach (var work in Enumerable.Range(seed, Rounds).Select(kind.DemoRound))
        {
            if (work.Fields is not [var field, ..])
            {
                tasks.AddRange(work.Tasks);
                continue;
            }

            var rows = field.Targets.Select(one => string.Create(CultureInfo.InvariantCulture, $"{one.Id},{one.RaDeg},{one.DecDeg}\n"));
            var stored = await cluster.A.PostAsync<Field>(
                $"fields?ra={field.RaDeg}&dec={field.DecDeg}", new StringContent(string.Concat(rows.Prepend("id,ra,dec\n"))));
            tasks.Add(FibreTasks.ConfigureField.Body(new() { FieldId = stored.Id }));
        }
    }

    public async Task SubmitAsync(CancellationToken enough)
    {
        using var http = cluster.A.ScriptWith(cluster.A.Token);
        http.Timeout = TimeSpan.FromSeconds(25);
        Uri[] nodes = [cluster.A.Address, cluster.B.Address];
        var random = new Random(seed);
        for (var inDoubt = false; inDoubt || !enough.IsCancellationRequested;)
        {
            var url = new Uri(nodes[random.Next(nodes.Length)], $"api/v1/installations/{Id}");
            await Task.Delay(random.Next(1500), CancellationToken.None);
            try
            {
                var now = inDoubt
                    ? null
                    : await ReadAsync<Installation>(await http.GetAsync($"{url}?robots=false", CancellationToken.None));
                if (now?.OpenTasks >= (IsSerial ? 2 : 6))
                    continue;

                inDoubt = true;
                using var request = new HttpRequestMessage(HttpMethod.Post, $"{url}/tasks")
                {
                    Content = JsonContent.Create(tasks[confirmed.Count % tasks.Count]),
                    Headers = { { "Idempotency-Key", $"{confirmed.Count}" } },
                };
                confirmed.Add((await ReadAsync<TaskInfo>(await http.SendAsync(request, CancellationToken.None))).Id);
                inDoubt = false;
            }
            catch (Exception error) when (error is IOException or HttpRequestException or OperationCanceledException)
            {
                // The node is dead or frozen, or what it needs is.
            }
        }
    }

    /// <summary>Its row of the table; what went wrong goes to standard error.</summary>
    public async Task<string> TallyAsync(TaskLog log)
    {
        var stored = new Dictionary<string, TaskInfo>();
        for (var cursor = ""; cursor is not null;)
        {
            var page = await cluster.A.GetAsync<Page<TaskInfo>>($"tasks?installationId={Id}&cursor={cursor}");
            foreach (var task in page.Items)
                stored[task.Id] = await cluster.A.GetAsync<TaskInfo>($"tasks/{task.Id}");
            cursor = page.Next;
        }

        var lost = confirmed.FindAll(id => stored.GetValueOrDefault(id)?.State != TaskState.Succeeded);
        var twice = confirmed.Where(RanTwice).ToList();
        string[] troubles =
        [
            .. lost.Select(id => $"lost {id}: {stored.GetValueOrDefault(id)?.Detail}"),
            .. twice.Select(id => $"run twice: {id}"),
            .. WrongAnswers.Distinct(),
        ];
        foreach (var trouble in troubles)
            await Console.Error.WriteLineAsync($"{Id}: {trouble}");

        int[] counts =
        [
            confirmed.Count, confirmed.Count(log.WasResumed), lost.Count, stored.Keys.Except(confirmed).Count(), twice.Count,
            await CollisionsAsync(stored.Values), WrongAnswers.Count,
        ];
        return $"| {Id} | {string.Join(" | ", counts)} |";

        bool RanTwice(string id, int place) => (stored.TryGetValue(id, out var task) && log.RanAfterItsEnd(task))
            || (IsSerial && log.RanAfterAny(id, confirmed.Skip(place + 1)));
    }

    /// <summary>By the simulators' truth. A lone rover has nothing to meet but its tether's limits.</summary>
    private async Task<int> CollisionsAsync(IEnumerable<TaskInfo> stored)
    {
        if (!IsSerial)
        {
            var simulator = (await cluster.A.Client.GetInstallationAsync(Id)).Subsystems.Single(part => part.Name == "Simulator");
            return int.Parse(simulator.Detail.Split(' ')[0], CultureInfo.InvariantCulture);
        }

        return stored.Select(task => task.Result).OfType<JsonElement>()
            .SelectMany(result => result.EnumerateObject().Where(key => key.Name is "collisions" or "tetherViolations"))
            .Select(key => key.Value.GetInt32())
            .Aggregate((sum, count) => sum + count);
    }

    private async Task<T> ReadAsync<T>(HttpResponseMessage answer)
    {
        if (answer is { IsSuccessStatusCode: false, StatusCode: not HttpStatusCode.ServiceUnavailable })
            WrongAnswers.Add($"{(int)answer.StatusCode}: {await answer.Content.ReadAsStringAsync()}");
        return await answer.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<T>(WireJson.Options);
    }
}
