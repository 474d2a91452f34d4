using System.Diagnostics;
using System.Net;
using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>Each halt is sent with a token that the server has never been sent, to robots that are moving behind an adapter.</summary>
internal sealed class StopBenchmark : IBenchmark
{
    private const int SlowInstallations = 3;
    private const int HaltsUnderLoad = 8;

    private static readonly InstallationSpec Plate = SmallPlate.Spec() with { Driver = new DriverSpec { Type = DriverSpec.Remote } };

    private enum Halt
    {
        Stop,
        StopAll,
        Cancel,
    }

    public string Name => "stop";

    public string Summary => "Milliseconds from a Stop, a Stop all or a cancel until the driver is told to halt: [outages|load|start].";

    public async Task RunAsync(string[] arguments)
    {
        Console.WriteLine("| While | Halt | Driver told, ms | Answered, ms | Answer | /healthz fails after, s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        if (arguments is [] or ["outages"])
            await InOutagesAsync();
        if (arguments is [] or ["load"])
            await OnSingleNodeAsync(UnderLoadAsync);
        if (arguments is [] or ["start"])
            await OnSingleNodeAsync(DuringStartUpAsync);
    }

    private static async Task InOutagesAsync()
    {
        await using var postgres = await BreakablePostgres.CreateAsync();
        using (var server = await RunningServer.StartAsync(postgres.Connection, Tool.StartInfo))
        {
            using var rig = await Rig.ConnectAsync(server, server);
            await rig.MeasureEachAsync("all is well", null, null);
            await rig.MeasureEachAsync("PostgreSQL is stopped", postgres.CrashAsync, postgres.StartAsync);
            await rig.MeasureEachAsync("PostgreSQL is frozen", postgres.FreezeAsync, postgres.ThawAsync);
        }

        await using var shared = await BreakablePostgres.CreateAsync();
        using (var cluster = await RunningCluster.StartOnAsync(shared.Connection))
        {
            await cluster.A.CreateAsync(Plate);
            var (holder, other) = await cluster.RolesAsync(Plate.Id);
            using var rig = await Rig.ConnectAsync(holder, other, create: false);
            await rig.MeasureEachAsync("it is frozen, through another node", shared.FreezeAsync, shared.ThawAsync);
        }

        await OnSingleNodeAsync((node, rig) => rig.MeasureEachAsync("SQLite's disk is full", node.FillDiskAsync, node.EmptyDiskAsync));
    }

    private static async Task OnSingleNodeAsync(Func<RunningServer, Rig, Task> measure)
    {
        using var server = await FullDisk.StartServerAsync();
        using var rig = await Rig.ConnectAsync(server, server);
        await measure(server, rig);
    }

    /// <summary>Every lane of heavy work is kept full.</summary>
    private static async Task UnderLoadAsync(RunningServer server, Rig rig)
    {
        await server.CreateAsync(HeavyInputs.Floor("hall", 120, 80));
        await server.PostAsync("installations/hall/stop");
        var catalogue = HeavyInputs.Catalogue(2_000_000);
        var sweep = WireJson.ToElement(new { type = "coverage", pointsM = HeavyInputs.Rectangle(90, 45), swathM = 0.25, laps = 1 });
        var floor = WireJson.ToElement(HeavyInputs.Floor("mm", 60_000, 40_000));
        var answers = new List<string>();
        using var enough = new CancellationTokenSource();
        using var crowd = server.ScriptWith(server.Token);
        crowd.Timeout = Timeout.InfiniteTimeSpan;
        Task[] load =
        [
            .. Enumerable.Range(0, 32).Select(_ => RepeatAsync("installations/hall/tasks", () => new StringContent($"{sweep}"))),
            .. Enumerable.Range(0, 2).Select(_ => RepeatAsync("installations/hall/preview", () => new StringContent($"{sweep}"))),
            .. Enumerable.Range(0, 4).Select(_ => RepeatAsync("installations", () => new StringContent($"{floor}"))),
            .. Enumerable.Range(0, 4).Select(_ => RepeatAsync(HeavyInputs.FieldPath, () => new ByteArrayContent(catalogue))),
        ];
        for (var round = 0; round < HaltsUnderLoad; round++)
            await rig.MeasureAsync("42 of the heaviest requests run", round % 2 == 0 ? Halt.Stop : Halt.Cancel, null, null);

        Console.Error.WriteLine($"{load.Count(one => !one.IsCompleted)} of {load.Length} heavy requests were in hand at the end.");
        await enough.CancelAsync();
        await Task.WhenAll(load).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var (answer, count) in answers.CountBy(one => one))
            Console.Error.WriteLine($"Meanwhile, {count} x {answer}");

        async Task RepeatAsync(string path, Func<HttpContent> body)
        {
            while (true)
            {
                using var answer = await crowd.PostAsync(path, body(), enough.Token);
                lock (answers)
                    answers.Add($"{path.Split('?')[0]} {(int)answer.StatusCode}");
            }
        }
    }

    private static async Task DuringStartUpAsync(RunningServer server, Rig rig)
    {
        for (var number = 0; number < SlowInstallations; number++)
            await server.CreateAsync(HeavyInputs.Floor($"slow-{number}", 2000, 2000, new { robotRadiusM = 0.05 }));

        await rig.MeasureBeforeFirstMoveAsync();

        // The restarted server takes up the open task, and the halt comes with its first move.
        await rig.MeasureAsync("the first move after a start", Halt.Stop, async () =>
        {
            await rig.RestartAsync();
            await rig.UntilMovingAsync();
        }, mend: null);
    }

    /// <param name="holder">The node in control.</param>
    /// <param name="door">The node that halts are sent to.</param>
    private sealed class Rig(RunningServer holder, RunningServer door) : IDisposable
    {
        private readonly HeedlessAdapter adapter = new(Plate);
        private volatile TaskCompletionSource moved = new();
        private volatile TaskCompletionSource<long> halted = new();
        private readonly List<Field> fields = [];
        private int fieldsUsed;

        public static async Task<Rig> ConnectAsync(RunningServer holder, RunningServer door, bool create = true)
        {
            if (create)
                await holder.CreateAsync(Plate);

            var rig = new Rig(holder, door);

            // Later, a new field would wait its turn among the heavy uploads, so the same few are used again and again.
            for (var seed = 1; seed <= 3; seed++)
                rig.fields.Add(await door.UploadSmallFieldAsync(seed));
            rig.adapter.BeforeReply = name => Task.FromResult(name switch
            {
                "move" => rig.moved.TrySetResult(),
                "halt" => rig.halted.TrySetResult(Stopwatch.GetTimestamp()),
                _ => false,
            });
            _ = rig.adapter.ServeAsync(holder);
            return rig;
        }

        public async Task RestartAsync()
        {
            await holder.RestartAsync();
            _ = adapter.ServeAsync(holder);
        }

        public Task UntilMovingAsync()
        {
            moved = new(TaskCreationOptions.RunContinuationsAsynchronously);
            return moved.Task.WaitAsync(TimeSpan.FromMinutes(5));
        }

        /// <summary>A Stop as the port opens leaves the driver nothing to halt, so what counts is that no move follows.</summary>
        public async Task MeasureBeforeFirstMoveAsync()
        {
            var token = (await door.PostAsync<ApiToken>("tokens", new NewApiToken("early", [new Grant(Role.Operator)]))).Token;
            var task = await door.ConfigureAsync(Plate.Id, NextField());
            await UntilMovingAsync();
            await RestartAsync();
            var move = UntilMovingAsync();

            using var script = door.ScriptWith(token);
            var sent = Stopwatch.GetTimestamp();
            using var answer = await script.PostAsync(PathOf(Halt.Stop, task), null);
            var answeredMs = Stopwatch.GetElapsedTime(sent).TotalMilliseconds;
            while ((await door.Client.ListInstallationsAsync()).Items.Any(one => one.RobotCounts.Count == 0))
                await Task.Delay(1000);

            await Task.WhenAny(move, Task.Delay(TimeSpan.FromSeconds(10)));
            var told = move.IsCompletedSuccessfully ? "IT MOVED" : "nothing moved";
            Console.WriteLine($"| the port has just opened | Stop | {told} | {answeredMs:0} | {(int)answer.StatusCode} | |");
            await door.PostAsync(PathOf(Halt.Cancel, task));
        }

        public async Task MeasureEachAsync(string state, Func<Task> spoil, Func<Task> mend)
        {
            foreach (var halt in Enum.GetValues<Halt>())
                await MeasureAsync(state, halt, spoil, mend);
        }

        public async Task MeasureAsync(string state, Halt halt, Func<Task> spoil, Func<Task> mend)
        {
            using var script = await door.ScriptAsync(new Grant(Role.Operator));
            await door.PostAsync("installations/small/resume");

            var task = await door.ConfigureAsync(Plate.Id, NextField());
            await UntilMovingAsync();
            await (spoil?.Invoke() ?? Task.CompletedTask);

            halted = new(TaskCreationOptions.RunContinuationsAsynchronously);
            var sent = Stopwatch.GetTimestamp();
            using var answer = await script.PostAsync(PathOf(halt, task), null);
            var answeredMs = Stopwatch.GetElapsedTime(sent).TotalMilliseconds;
            var toldMs = Stopwatch.GetElapsedTime(sent, await halted.Task).TotalMilliseconds;
            var health = "";
            if (mend is not null)
            {
                await UntilHealthAsync(HttpStatusCode.ServiceUnavailable);
                health = $"{Stopwatch.GetElapsedTime(sent).TotalSeconds:0.0}";
                await mend();
                await UntilHealthAsync(HttpStatusCode.OK);
            }

            Console.WriteLine($"| {state} | {halt} | {toldMs:0} | {answeredMs:0} | {(int)answer.StatusCode} | {health} |");
            await Eventually.Async(() => script.PostAsync(PathOf(Halt.Cancel, task), null), cancelled => cancelled.IsSuccessStatusCode);
        }

        public void Dispose() => adapter.Dispose();

        private Field NextField() => fields[fieldsUsed++ % fields.Count];

        private static string PathOf(Halt halt, TaskInfo task) => halt switch
        {
            Halt.Stop => "installations/small/stop",
            Halt.StopAll => "stop",
            _ => $"tasks/{task.Id}/cancel",
        };

        private async Task UntilHealthAsync(HttpStatusCode status)
        {
            foreach (var node in new[] { door, holder })
                await Eventually.Async(() => node.Http.GetAsync("/healthz"), answer => answer.StatusCode == status);
        }
    }
}
