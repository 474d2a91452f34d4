using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Fleet.Simulation.Building;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

/// <summary>
/// A building with robots of two sizes, in a real server that is killed with SIGKILL while a robot rides a lift. The truth is read from
/// the files that the simulator leaves.
/// </summary>
internal sealed class HotelBenchmark : IBenchmark
{
    public string Name => "fleet-hotel";

    public string Summary => "FILE [SEED [ROBOTS [HOURS]]]: a building, robots of two sizes, door and lift faults and 3 kills (simulated).";

    public async Task RunAsync(string[] arguments)
    {
        var seed = (int)arguments.NumberAt(1, 1);
        var hours = arguments.NumberAt(3, 8);
        var robots = Enumerable.Range(1, (int)arguments.NumberAt(2, 6)).Select(number => number % 2 == 1
            ? new FleetRobotSpec { Id = $"small-{number}", RadiusM = 0.3, RobotType = "0", Capacity = 1 }
            : new FleetRobotSpec { Id = $"large-{number}", RadiusM = 0.6, RobotType = "2", SpeedMPerS = 0.7 });
        var spec = new InstallationSpec
        {
            Id = "hotel",
            Kind = "fleet",
            Layout = await File.ReadAllTextAsync(arguments[0]),
            Driver = new DriverSpec { TimeScale = HotelRun.TimeScale, Seed = seed },
            Settings = WireJson.ToElement(new { robots }),
        };

        using var server = await RunningServer.StartAsync();
        Console.WriteLine(await new HotelRun(server, spec, new Random(seed)).RunAsync(Soak.SecondsPerHour * hours));
    }

    private sealed class HotelRun(RunningServer server, InstallationSpec spec, Random random)
    {
        public const double TimeScale = 200;

        private const int Kills = 3;
        private const double DeliveriesPerRobotHour = 10;
        private const double FaultsPerHour = 6;

        /// <summary>The robot time is read from the scene this often.</summary>
        private static readonly TimeSpan LookPeriod = TimeSpan.FromMilliseconds(200);

        private readonly FleetSetup setup = FleetSetup.Of(spec);
        private readonly List<string> taskIds = [];
        private int faults;
        private int kills;
        private int killsInLifts;

        public async Task<string> RunAsync(double endS)
        {
            var watch = Stopwatch.StartNew();
            await server.CreateAsync(spec);
            for (var nowS = 0.0; nowS < endS; nowS = await NowSAsync())
            {
                // Work is released a little later than it is submitted, so that it does not come in a burst with each scene.
                while (taskIds.Count < DeliveriesPerRobotHour * setup.Robots.Count * nowS / Soak.SecondsPerHour)
                    taskIds.Add((await server.Client.SubmitTaskAsync(spec.Id, FleetTasks.Delivery, DrawDelivery())).Id);
                for (; faults < FaultsPerHour * nowS / Soak.SecondsPerHour; faults++)
                    await server.Client.InjectFaultAsync(spec.Id, random.DrawFault(setup.Map.Passages.Fixtures));
                if (Soak.IsKillDue((int)nowS, endS, kills, Kills))
                    await KillInALiftAsync();
                await Task.Delay(LookPeriod);
            }

            var tasks = new List<TaskInfo>();
            foreach (var id in taskIds)
                tasks.Add(await server.Client.GetTaskAsync(id, waitS: 30));
            var alarms = (await server.Client.ListAttentionAsync(new() { Limit = 200 })).Items.CountBy(alarm => alarm.Code);
            var hours = await NowSAsync() / Soak.SecondsPerHour;

            server.Daemon.Kill();
            using var truth = OpenTruth();
            return $"{hours:0.0} hours in {watch.Elapsed.TotalSeconds:0} s, with {setup.Robots.Count} robots, {faults} faults of doors and "
                + $"lifts, and {kills} kills, {killsInLifts} of them with a robot in a lift.\n"
                + $"{tasks.Count(task => task.State == TaskState.Succeeded)} of {tasks.Count} deliveries made, with {truth.Collisions} "
                + $"collisions and {truth.Building.ClosedDoorsPassed} closed doors passed.\n"
                + $"Attention requests: {string.Join(", ", alarms.Select(code => $"{code.Key} {code.Value}"))}";
        }

        /// <summary>Between two stations that some robot has a way between.</summary>
        private DeliveryRequest DrawDelivery()
        {
            var map = setup.Map;
            var stations = map.Site.Places.Where(place => place.Role == SitePlaceRole.Station).ToArray();
            do
            {
                random.Shuffle(stations);
            }
            while (!setup.Robots.Any(robot => map.NetworkOf(robot).Leads(NodeOf(stations[0]), NodeOf(stations[1]))));
            return new DeliveryRequest { Pickup = stations[0].Id, Delivery = stations[1].Id, ReleaseS = random.Next(180) };

            int? NodeOf(SitePlace place) => map.NodeAt(place.PositionM);
        }

        private async Task<double> NowSAsync() => (await server.Client.GetSceneAsync(spec.Id)).Details.As<FleetScene>().NowS;

        /// <summary>If no robot is in a lift soon, the kill is put off, so that more work comes first.</summary>
        private async Task KillInALiftAsync()
        {
            for (var watch = Stopwatch.StartNew(); watch.Elapsed < 5 * LookPeriod;)
            {
                var measured = (await server.Client.GetInstallationAsync(spec.Id)).Robots.Where(robot => robot.Values.ContainsKey("level"));
                if (!measured.Any(robot => robot.State == "waiting" && IsInLift(PlaceOf(robot))))
                    continue;

                // To look for its children first, as the daemon does, would take longer than a ride.
                server.Daemon.Process.Kill();
                await server.Daemon.Process.WaitForExitAsync();
                kills++;
                using (var truth = OpenTruth())
                    killsInLifts += setup.Robots.Any(robot => IsInLift(truth.Truth(robot.Id).PositionM)) ? 1 : 0;
                await server.RestartAsync();
                await server.UntilAsync<Installation>($"installations/{spec.Id}", now => now.State == InstallationState.Busy);
                return;
            }
        }

        private Vec2 PlaceOf(Robot robot) =>
            new Vec2(robot.Values["xM"], robot.Values["yM"]) + setup.Map.Site.Levels[(int)robot.Values["level"]].OffsetM;

        private bool IsInLift(Vec2 planeM) =>
            setup.Map.Site.Lifts.Any(lift => lift.Stops.Any(stop => DoorwayJudge.IsInCabin(lift, stop, planeM)));

        /// <summary>While no server runs.</summary>
        private FleetSimulator OpenTruth()
        {
            var world = Directory.GetFiles(server.DataFolder, "fleet.world", SearchOption.AllDirectories).Single();
            var simulator = new FleetSimulator(setup, seed: 0, Path.GetDirectoryName(world));
            simulator.Start();
            foreach (var robot in setup.Robots)
                simulator.Enlist(robot);
            return simulator;
        }
    }
}
