using Swarmdeck.Contracts;
using Swarmdeck.Tests;

namespace Swarmdeck.Benchmarks;

internal sealed class VehicleSoakBenchmark : IBenchmark
{
    public string Name => "fleet-vehicles";

    public string Summary => "[DELIVERIES [SEED]]: vda-5050-lib's vehicles through Mosquitto, with radio gaps, pauses, reboots and kills.";

    public async Task RunAsync(string[] arguments)
    {
        var began = DateTime.UtcNow;
        await using var soak = new VehicleSoak(new FleetInServer(), (int)arguments.NumberAt(1, 1));
        var stuck = await soak.RunAsync((int)arguments.NumberAt(0, 100), secondsPerFault: 6);
        Console.WriteLine(
            $"{soak.Delivered} delivered in {(DateTime.UtcNow - began).TotalSeconds:0} s. In truth {soak.TimesTrue("PICKED")} "
            + $"were picked up and {soak.TimesTrue("DROPPED")} put down, with {soak.TimesTrue("TOUCH")} touches.");
        Console.WriteLine($"Faults: {string.Join(", ", soak.Faults.Select(fault => $"{fault.Key} {fault.Value}"))}");
        Console.WriteLine(stuck is null ? "None was stuck." : $"Stuck:\n{stuck}");
    }

    /// <summary>A real server on SQLite, asked through REST and ended by SIGKILL.</summary>
    private sealed class FleetInServer : IKillableFleet
    {
        private RunningServer server;
        private string id;

        public async Task StartAsync(InstallationSpec spec)
        {
            server = await RunningServer.StartAsync();
            id = (await server.CreateAsync(spec)).Id;
        }

        public async Task KillForAsync(TimeSpan pause)
        {
            server.Daemon.Process.Kill();
            await Task.Delay(pause);
            await server.RestartAsync();
            await server.UntilAsync<Installation>($"installations/{id}", now => now.State != InstallationState.Starting);
        }

        public Task SubmitAsync(DeliveryRequest request) => server.Client.SubmitTaskAsync(id, FleetTasks.Delivery, request);

        public async Task<IReadOnlyList<TaskInfo>> TasksAsync() =>
            (await server.GetAsync<Page<TaskInfo>>($"installations/{id}/tasks?limit=500")).Items;

        public async Task<int> CountRobotsAsync() => (await server.GetAsync<Installation>($"installations/{id}")).Robots?.Count ?? 0;

        public Task<string> DescribeAsync() => server.Http.GetStringAsync($"installations/{id}");

        public ValueTask DisposeAsync()
        {
            server?.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
