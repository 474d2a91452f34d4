using Swarmdeck.Server.Tests;

[assembly: AssemblyFixture(typeof(SharedServer))]

namespace Swarmdeck.Server.Tests;

/// <summary>
/// One server for all the tests that neither stop it nor mind other tests' installations. It starts when it is first asked for.
/// </summary>
public sealed class SharedServer : IAsyncDisposable
{
    private readonly Lazy<Task<RunningServer>> server = new(() => RunningServer.HostAsync());

    public async ValueTask DisposeAsync()
    {
        if (server.IsValueCreated)
            (await server.Value).Dispose();
    }

    internal Task<RunningServer> GetAsync() => server.Value;

    /// <summary>The server, and the id of a new <see cref="SmallPlate"/> on it.</summary>
    internal async Task<(RunningServer Server, string Id)> WithSmallPlateAsync(double timeScale = 40)
    {
        var running = await server.Value;
        var created = await running.CreateAsync(SmallPlate.Spec($"small-{Guid.NewGuid():N}", timeScale));
        return (running, created.Id);
    }
}
