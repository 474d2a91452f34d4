using System.Diagnostics;
using System.Net.NetworkInformation;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <summary>Two real server processes, named "a" and "b", with a database and a Redis of their own, all on loopback.</summary>
internal sealed class RunningCluster : IDisposable
{
    /// <summary>Below the ports that the system hands out, so that none is taken while its process is down.</summary>
    private static int lastPort = 12_000 + 2 * (Environment.ProcessId % 3500);

    private readonly int redisPort = FreePorts();
    private readonly ScratchFolder redisFolder = new();

    public Daemon Redis { get; private set; }

    /// <summary>To the database.</summary>
    public Wire Wire { get; private set; }

    public RunningServer A { get; private set; }

    public RunningServer B { get; private set; }

    public static async Task<RunningCluster> StartAsync(params string[] arguments) =>
        await StartOnAsync(await TestDatabase.NewPostgresAsync(), arguments);

    public static async Task<RunningCluster> StartOnAsync(string postgres, params string[] arguments)
    {
        var cluster = new RunningCluster();
        try
        {
            await cluster.StartRedisAsync();
            (cluster.Wire, var database) = Wire.ToPostgres(postgres);
            cluster.A = await RunningServer.StartAsync(database, Tool.StartInfo, [.. cluster.Flags("a"), .. arguments]);
            cluster.B = await cluster.A.StartBesideAsync(database, [.. cluster.Flags("b"), .. arguments]);
            await cluster.WholeAsync();
            return cluster;
        }
        catch
        {
            cluster.Dispose();
            throw;
        }
    }

    /// <summary>It keeps nothing, so one that is started again has forgotten every node.</summary>
    public async Task StartRedisAsync()
    {
        Redis?.Dispose();
        string[] arguments = ["--bind", "127.0.0.1", "--port", $"{redisPort}", "--save", "", "--dir", redisFolder.Root];
        Redis = new Daemon(new ProcessStartInfo(Needs.Program("redis-server", "valkey-server"), arguments));
        await Redis.LineWithAsync("Ready to accept connections");
    }

    /// <summary>Waits until each node hears from the other, and finds the database and Redis well.</summary>
    public Task WholeAsync() => Task.WhenAll(new[] { A, B }.Select(node => node.UntilAsync<SystemStatus>(
        "system", status => status.Nodes is [{ Answers: true }, { Answers: true }] && status.Services.All(service => service.Healthy))));

    /// <summary>The node that controls an installation, and the other.</summary>
    public async Task<(RunningServer Holder, RunningServer Other)> RolesAsync(string installationId)
    {
        InstallationHealth Of(SystemStatus status) => status.Installations.Single(health => health.Installation.Id == installationId);
        return Of(await A.UntilAsync<SystemStatus>("system", status => Of(status).Epoch is not null)).Node == "a" ? (A, B) : (B, A);
    }

    public void Dispose()
    {
        A?.Dispose();
        B?.Dispose();
        Redis?.Dispose();
        Wire?.Dispose();
        redisFolder.Dispose();
    }

    /// <summary>The first of two in a row.</summary>
    private static int FreePorts()
    {
        var taken = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Select(point => point.Port).ToHashSet();
        while (true)
        {
            if (Interlocked.Add(ref lastPort, 2) is var port && !taken.Contains(port) && !taken.Contains(port + 1))
                return port;
        }
    }

    private string[] Flags(string name) =>
        ["--cluster", "--redis", $"127.0.0.1:{redisPort}", "--node-address", $"127.0.0.1:{FreePorts()}", "--node-name", name];
}
