using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Traffic;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Files;
using Swarmdeck.Sites.Model;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal static class TrafficArguments
{
    public static double CpuS => Environment.CpuUsage.TotalTime.TotalSeconds;

    public static double NumberAt(this string[] arguments, int index, double usual) =>
        index < arguments.Length ? double.Parse(arguments[index], CultureInfo.InvariantCulture) : usual;
}

internal sealed class AwkwardSitesBenchmark : IBenchmark
{
    public string Name => "fleet-awkward";

    public string Summary =>
        "[SITES [FIRST_SEED [buildings]]]: trees, dead ends and loops, or doors, lifts and mixed sizes, as full as fits (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var trials = new List<AwkwardTrial>();
        foreach (var seed in Enumerable.Range((int)arguments.NumberAt(1, 1), (int)arguments.NumberAt(0, 2000)))
        {
            var site = arguments is [_, _, "buildings"] ? AwkwardSites.DrawBuilding(seed) : AwkwardSites.Draw(seed);
            var trial = await AwkwardTrial.RunAsync(site, seed);
            trials.Add(trial);
            if (trial.Fault is not null)
                Console.WriteLine($"Seed {seed}, {trial.Shape} with {trial.Robots} robots: {trial.Fault}");
        }

        Console.WriteLine("| Shape | Sites | Full | Most robots | Deliveries | Seconds for each | Faults |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (var shape in trials.GroupBy(trial => trial.Shape))
        {
            var deliveries = shape.Sum(trial => trial.Deliveries);
            Console.WriteLine(
                $"| {shape.Key} | {shape.Count()} | {shape.Count(trial => trial.IsFull)} | {shape.Max(trial => trial.Robots)} "
                + $"| {deliveries} | {shape.Sum(trial => trial.TookS) / deliveries:0} | {shape.Count(trial => trial.Fault is not null)} |");
        }
        Console.WriteLine($"{TrafficArguments.CpuS:0} s of CPU");
    }
}

internal sealed class FleetThroughputBenchmark : IBenchmark
{
    /// <summary>The robots start spread out and empty, which is not counted.</summary>
    private const double WarmUpS = 300;

    public string Name => "fleet-throughput";

    public string Summary => "SITE HOURS PROFILE ROBOTS...: deliveries an hour from a standing queue, by robots of capacity 1 (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var site = SitePresets.Names.Contains(arguments[0])
            ? SitePresets.Named(arguments[0]).Site
            : SiteReader.TryRead(File.ReadAllText(arguments[0]), SiteReader.Beside(arguments[0]), new FleetSettings());
        Console.WriteLine("| Robots | Deliveries an hour | Longest gap, s | Collisions | Alarms | CPU s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
        foreach (var robots in arguments[3..].Select(int.Parse))
        {
            // Batteries are left out, since most sites have no charger.
            var beganS = TrafficArguments.CpuS;
            var settings = new FleetSettings { RobotCount = robots, Robot = new() { Capacity = 1, EnduranceS = 1e9 } };
            var setup = new FleetSetup(site, settings, robots, new DriverSpec { Profile = arguments[2] });
            await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
            var stations = site.Places.Where(place => place.Role == SitePlaceRole.Station).ToList();
            var requests = stations is [var one, var other]
                ? Throughput.BackAndForth(one.Id, other.Id)
                : Throughput.AtRandom(GeneratedWork.Spots(setup), new Random(1));

            var work = new Throughput(run, requests, queue: robots + Math.Min(8, 2 * robots));
            await work.RunAsync(WarmUpS);
            var perHour = await work.RunAsync(3600 * arguments.NumberAt(1, 1));
            Console.WriteLine($"| {robots} | {perHour:0} | {work.LongestGapS:0} | {run.Simulator.Collisions} | {run.Store.Alarms.Count} "
                + $"| {TrafficArguments.CpuS - beganS:0} |");
            foreach (var alarm in run.Store.Alarms.DistinctBy(alarm => alarm.Code))
                Console.Error.WriteLine(alarm.Message);
        }
    }
}

internal sealed class LiveFleetBenchmark : IBenchmark
{
    /// <summary>A block of the warehouse has 12 nodes, so this leaves each robot 15, much as in the presets.</summary>
    private const double BlocksPerRobot = 1.25;

    public string Name => "fleet-live";

    public string Summary =>
        "[ROBOTS [WARM_UP_S [SECONDS]]]: CPU and memory of a busy warehouse at true speed, with its scenes (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var robots = (int)arguments.NumberAt(0, 1000);
        var rows = (int)Math.Round(Math.Sqrt(BlocksPerRobot * robots / 2));
        var setup = new FleetSetup(SitePresets.Warehouse(2 * rows, rows), new FleetSettings { RobotCount = robots }, robots);
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1, timeScale: 1);
        var work = new Throughput(run, Throughput.AtRandom(GeneratedWork.Spots(setup), new Random(1)), queue: robots * 3 / 2);
        await work.RunAsync(arguments.NumberAt(1, 180));

        var beganS = TrafficArguments.CpuS;
        var robotS = run.Simulator.NowS;
        var metres = run.Simulator.DistanceM;
        var perHour = await work.RunAsync(arguments.NumberAt(2, 120));
        robotS = run.Simulator.NowS - robotS;
        using var process = System.Diagnostics.Process.GetCurrentProcess();
        Console.WriteLine($"{robots} robots on {setup.Map.Points.Count} nodes: {(TrafficArguments.CpuS - beganS) / robotS:0.000} CPU s for "
            + $"each second, {process.PeakWorkingSet64 >> 20} MB at most; {perHour:0} deliveries an hour, at a mean speed of "
            + $"{(run.Simulator.DistanceM - metres) / robotS / robots:0.00} m/s; {run.Simulator.Collisions} collisions, "
            + $"{run.Store.Alarms.Count} alarms");
    }
}

internal sealed class HopelessShuntingBenchmark : IBenchmark
{
    public string Name => "fleet-hopeless";

    public string Summary => "[ROBOTS [SECONDS]]: how long a busy warehouse is held while one robot has no way past another (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        // A tug may use only a dead-end aisle, and another robot is sent past it to the end. A comb of more aisles gives
        // the search many arrangements to try.
        var hall = SitePresets.Warehouse(columns: 10, rows: 5);
        var comb = Enumerable.Range(0, 12).SelectMany(k => new Lane[]
        {
            new($"spine-{k}", new(-3 * k, 25), new(-3 * k - 3, 25)),
            new($"tooth-{k}", new(-3 * k - 3, 25), new(-3 * k - 3, 19)),
        });
        var forCarts = new LaneRules { RobotTypes = ["cart"] };
        var lanes = hall.Lanes.Concat(comb).Append(new("mouth", new(0, 0), new(-3, 0))).Select(lane => lane with { Rules = forCarts });
        var site = hall with { Floor = null, Lanes = [.. lanes, new("aisle", new(-3, 0), new(-12, 0))] };
        var cart = new FleetRobotSpec { RobotType = "cart" };
        var carts = Enumerable.Range(1, (int)arguments.NumberAt(0, 30)).Select(number => cart with { Id = $"r{number}" });
        var tug = new FleetRobotSpec { Id = "tug", RobotType = "tug", StartM = new(-8, 0), Capacity = 0 };
        var setup = new FleetSetup(site, new FleetSettings { Robots = [.. carts, tug] }, 0);
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1, timeScale: 1);
        var trip = await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "r1", AtM = new(-12, 0) });
        var requests = Throughput.AtRandom(GeneratedWork.Spots(setup), new Random(1));
        for (var number = 0; number < 4 * setup.Robots.Count; number++)
            await run.SubmitAsync(FleetTasks.Delivery, requests(number));

        var releasedS = 0.0;
        var longestHoldS = 0.0;
        await run.UntilAsync(NoteHold, arguments.NumberAt(1, 60));
        Console.WriteLine($"Steps were held for {longestHoldS:0.00} s at most, and robots drove {run.Simulator.DistanceM:0} m. "
            + $"The hopeless trip is {trip.Info.State}; {TrafficArguments.CpuS:0} s of CPU.");

        bool NoteHold()
        {
            // The first plans are left out, since the code is compiled during them.
            if (run.Simulator.NowS > 5)
                longestHoldS = Math.Max(longestHoldS, run.Simulator.NowS - releasedS);
            if (!run.Fleet.IsPlanningRoutes)
                releasedS = run.Simulator.NowS;
            return false;
        }
    }
}

internal sealed class DenseCrowdBenchmark : IBenchmark
{
    public string Name => "moving-ai-dense";

    public string Summary => "SCENARIO ROBOTS SECONDS [SHUFFLES]: a dense crowd, as given or with its starts and goals drawn anew.";

    public Task RunAsync(string[] arguments)
    {
        var rows = File.ReadLines(arguments[0]).Skip(1).Take((int)arguments.NumberAt(1, 0)).Select(line => line.Split('\t')).ToList();
        var map = MovingAiMap.Read(File.ReadAllText(Path.Combine(Path.GetDirectoryName(arguments[0]), rows[0][1])));
        var starts = rows.Select(row => (int)(row.NumberAt(4, 0) + map.Width * row.NumberAt(5, 0))).ToArray();
        var goals = rows.Select(row => (int)(row.NumberAt(6, 0) + map.Width * row.NumberAt(7, 0))).ToArray();
        var free = Enumerable.Range(0, map.Free.Length).Where(cell => map.Free[cell]).ToArray();
        var shuffles = (int)arguments.NumberAt(3, 0);
        Console.WriteLine("| Shuffle | Arrived | Safe | Sum of costs | Makespan | Seconds | CPU s |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        for (var shuffle = Math.Min(1, shuffles); shuffle <= shuffles; shuffle++)
        {
            var random = new Random(shuffle);
            Solve(map, shuffle == 0 ? starts : Draw(random), shuffle == 0 ? goals : Draw(random), shuffle, arguments.NumberAt(2, 0));
        }
        return Task.CompletedTask;

        int[] Draw(Random random)
        {
            random.Shuffle(free);
            return free[..rows.Count];
        }
    }

    private static void Solve(CellMap map, int[] starts, int[] goals, int shuffle, double seconds)
    {
        var began = DateTime.UtcNow;
        var beganS = TrafficArguments.CpuS;
        var problem = new TrafficProblem(map.ToGraph(), [.. starts.Zip(goals, (start, goal) => new Traveller(start, goal))]);
        var paths = TrafficPlanner.Plan(problem with { Lockstep = true }, new PlanningBudget(TimeLimit: TimeSpan.FromSeconds(seconds)), 0);
        var spent = $"{(DateTime.UtcNow - began).TotalSeconds:0.00} | {TrafficArguments.CpuS - beganS:0.00}";

        var tracks = paths.Select(
            (path, robot) => new Track($"{robot}", [.. path.Select((node, t) => new[] { t, CellOf(node).X, CellOf(node).Y })]));
        var verdict = GridVerifier.Verify(map, [.. starts.Zip(goals, (start, goal) => (CellOf(start), CellOf(goal)))], [.. tracks]);
        Console.WriteLine(
            $"| {shuffle} | {starts.Length - verdict.NotArrived.Count} | {verdict.Safe} | {paths.Sum(path => path.Length - 1)} "
            + $"| {paths.Max(path => path.Length - 1)} | {spent} |");

        Vec2 CellOf(int node) => new(node % map.Width, node / map.Width);
    }
}
