using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.InteropServices;
using Swarmdeck.Server;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

internal sealed class ChaosBenchmark : IBenchmark
{
    private const int EventsPerLongOne = 20;

    public string Name => "chaos";

    public string Summary => "[EVENTS] [SEED] [LOG_FOLDER] Kills, freezes and outages at random, on two nodes with all five kinds at work.";

    public async Task RunAsync(string[] arguments)
    {
        var events = int.Parse(arguments.ElementAtOrDefault(0) ?? "200", CultureInfo.InvariantCulture);
        var seed = int.Parse(arguments.ElementAtOrDefault(1) ?? "1", CultureInfo.InvariantCulture);
        await using var postgres = await BreakablePostgres.CreateAsync();
        await using var pager = await PageReceiver.StartAsync();
        using var cluster = await RunningCluster.StartOnAsync(postgres.Connection, "--log-format", "json");
        await cluster.A.Client.CreateWebhookAsync(pager.Hook("pager") with { AfterS = 5 });

        var work = KnownKinds.All.Select(kind => new ChaosWork(kind, cluster, seed)).ToList();
        foreach (var one in work)
            await one.PrepareAsync();
        using var enough = new CancellationTokenSource();
        var submitting = Task.WhenAll(work.Select(one => one.SubmitAsync(enough.Token)));

        // SIGTERM ends the run early, with the tally of what it has done.
        var interrupted = false;
        using var ending = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = interrupted = true);

        var chaos = new Chaos(cluster, postgres, pager, seed, arguments.ElementAtOrDefault(2));
        try
        {
            for (var number = 1; number <= events && !submitting.IsFaulted && !interrupted; number++)
                await (number % EventsPerLongOne == 0 ? chaos.StrikeLongAsync(number) : chaos.StrikeAsync(number));

            await chaos.UntilWholeAsync();
            await enough.CancelAsync();
            await submitting;
            await UntilIdleAsync(cluster);
        }
        finally
        {
            chaos.KeepLog(cluster.A);
            chaos.KeepLog(cluster.B);
        }

        Console.WriteLine("| Kind | Confirmed | Resumed elsewhere | Lost | Stored twice | Run twice | Collisions | Wrong answers |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- | --- |");
        var log = new TaskLog(chaos.Logs);
        foreach (var one in work)
            Console.WriteLine(await one.TallyAsync(log));

        Console.WriteLine($"\n| Long outage | Lasted, s | Paged after, s |\n| --- | --- | --- |\n{string.Join('\n', chaos.LongOutages)}");
        var requests = (await cluster.A.Client.ListAttentionAsync(new() { Limit = 1000 })).Items;
        Console.WriteLine($"\nEvents: {Counted(chaos.Struck)}");
        Console.WriteLine($"Attention requests: {Counted(requests.Select(request => request.Code))}");
        Console.WriteLine($"Still active: {Counted(requests.Where(request => request.Active).Select(request => request.Code))}");
    }

    private static string Counted(IEnumerable<string> names) =>
        string.Join(", ", names.CountBy(name => name).Select(count => $"{count.Value} {count.Key}").DefaultIfEmpty("none"));

    /// <summary>A task that is still open after this long is counted as lost.</summary>
    private static async Task UntilIdleAsync(RunningCluster cluster)
    {
        var until = DateTime.UtcNow.AddMinutes(5);
        while (DateTime.UtcNow < until && (await cluster.A.Client.ListInstallationsAsync()).Items.Any(one => one.OpenTasks > 0))
            await Task.Delay(1000);
    }

    /// <param name="Code">Of the page that it must bring if it lasts.</param>
    /// <param name="Begin">Gives what ends it.</param>
    private sealed record Mishap(string Name, string Code, Func<RunningServer, Task<Func<Task>>> Begin);

    /// <summary>
    /// A killed node is started again in the background, as by a supervisor, so the next mishap often finds it still starting.
    /// </summary>
    private sealed class Chaos(RunningCluster cluster, BreakablePostgres postgres, PageReceiver pager, int seed, string logFolder)
    {
        /// <summary>Most mishaps come before the last is wholly over, but this often the cluster gets time to do some work.</summary>
        private const int EventsPerRest = 5;

        private readonly Random random = new(seed);
        private readonly Dictionary<RunningServer, Task> restarts =
            new() { [cluster.A] = Task.CompletedTask, [cluster.B] = Task.CompletedTask };

        public ConcurrentQueue<string> Logs { get; } = new();

        public List<string> Struck { get; } = [];

        public List<string> LongOutages { get; } = [];

        private Mishap[] Mishaps =>
        [
            new("node killed", "nodeLost", KillAsync),
            new("PostgreSQL crashed", "storeUnwritable", _ => AfterAsync(postgres.CrashAsync(), postgres.StartAsync)),
            new("node frozen", "nodeLost", node => FreezeAsync(node.Daemon)),
            new("PostgreSQL frozen", "storeUnwritable", _ => AfterAsync(postgres.FreezeAsync(), postgres.ThawAsync)),
            new("Redis killed", "redisLost", _ => AfterAsync(Task.Run(cluster.Redis.Kill), cluster.StartRedisAsync)),
            new("Redis frozen", "redisLost", _ => FreezeAsync(cluster.Redis)),
        ];

        /// <summary>From a blink to well past the 5 s after which a node is expelled.</summary>
        public async Task StrikeAsync(int number)
        {
            var mishap = Mishaps[random.GetItems([0, 0, 1, 1, 2, 2, 2, 3, 3, 3, 4, 5], 1)[0]];
            await SufferAsync(number, mishap, TimeSpan.FromSeconds(8 * Math.Pow(random.NextDouble(), 2)));
            await Task.Delay(TimeSpan.FromSeconds(number % EventsPerRest == 0 ? 6 : 2 * random.NextDouble()));
        }

        /// <summary>It begins in a whole cluster whose last troubles are over, so that a page can only be of this one.</summary>
        public async Task StrikeLongAsync(int number)
        {
            await UntilWholeAsync();
            await Task.Delay(TimeSpan.FromSeconds(6));
            var mishap = Mishaps[(seed + LongOutages.Count) % Mishaps.Length];
            var lasts = TimeSpan.FromSeconds(31 + 4 * random.NextDouble());
            var began = DateTime.UtcNow;
            await SufferAsync(number, mishap, lasts);

            var page = pager.At("pager").Find(page =>
                page.Time > began && page.Time < began + lasts && page.Code == mishap.Code && page.Message.Type != "server.recovered");
            var paged = page is null ? "never" : $"{(page.Time - began).TotalSeconds:0}";
            LongOutages.Add($"| {mishap.Name} | {lasts.TotalSeconds:0} | {paged} |");
            await Console.Error.WriteLineAsync(LongOutages[^1]);
        }

        public async Task UntilWholeAsync()
        {
            await Task.WhenAll(restarts.Values);
            await cluster.WholeAsync();
        }

        public void KeepLog(RunningServer node)
        {
            var log = node.Daemon.Log;
            Logs.Enqueue(log);
            if (logFolder is not null)
                File.WriteAllText(Path.Combine(logFolder, $"{DateTime.UtcNow:HHmmss.fff}-{NameOf(node)}.log"), log);
        }

        private static async Task<Func<Task>> AfterAsync(Task beginning, Func<Task> end)
        {
            await beginning;
            return end;
        }

        private static Task<Func<Task>> FreezeAsync(Daemon daemon) =>
            AfterAsync(daemon.SignalAsync("STOP"), () => daemon.SignalAsync("CONT"));

        private RunningServer LastAtWork() =>
            restarts.Keys.MaxBy(node => TaskLog.WorkIn(node.Daemon.Log).LastOrDefault().Time);

        private string NameOf(RunningServer node) => node == cluster.A ? "a" : "b";

        private async Task SufferAsync(int number, Mishap mishap, TimeSpan lasts)
        {
            var node = random.Next(2) == 0 ? cluster.A : cluster.B;
            var isOfNode = mishap.Code == "nodeLost";

            // Installations stay with the survivor, so a node that is chosen blindly has none half of the time.
            if (random.Next(4) > 0 && isOfNode)
                node = LastAtWork();
            if (isOfNode && !restarts[node].IsCompleted)
            {
                var first = await Task.WhenAny(restarts.Values);
                node = restarts.First(restart => restart.Value == first).Key;
                await first;
            }

            var what = isOfNode ? $"{mishap.Name}, {NameOf(node)}" : mishap.Name;
            await Console.Error.WriteLineAsync($"{DateTime.UtcNow:HH:mm:ss.f} {number}: {what}, for {lasts.TotalSeconds:0.0} s");
            Struck.Add(mishap.Name);
            var end = await mishap.Begin(node);
            await Task.Delay(lasts);
            await end();
        }

        private Task<Func<Task>> KillAsync(RunningServer node) =>
            AfterAsync(Task.Run(node.Daemon.Kill), () => Task.FromResult(restarts[node] = Task.Run(() => RestartAsync(node))));

        /// <summary>A node exits if it finds the database away as it starts.</summary>
        private async Task RestartAsync(RunningServer node)
        {
            for (var attempt = 1; ; attempt++)
            {
                KeepLog(node);
                try
                {
                    await node.RestartAsync();
                    return;
                }
                catch (Exception) when (attempt < 20)
                {
                    await Task.Delay(1000);
                }
            }
        }
    }
}
