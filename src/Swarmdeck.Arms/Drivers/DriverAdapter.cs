using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Arms.Drivers;

/// <summary>The other end of <see cref="RemoteDriver"/>: puts a driver behind the remote-driver protocol.</summary>
internal sealed class DriverAdapter(IArmDriver driver) : IAdapter
{
    public async Task<object?> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
    {
        var given = args.ValueKind == JsonValueKind.Object ? args.As<RemoteBody>() : new RemoteBody();
        return command switch
        {
            "read" => new RemoteBody { Robots = await driver.ReadAsync(given.TimeS ?? 0, cancellation) },
            "upload" => new RemoteBody { Refused = await driver.UploadAsync(given.Tracks ?? [], cancellation) },
            "start" => new RemoteBody { Refused = await driver.StartAsync(cancellation) },
            "halt" => await Nothing(driver.HaltAsync(cancellation)),
            "clear" => await Nothing(driver.ClearAsync(cancellation)),
            "spots" => new RemoteBody { SpotsPx = await driver.SpotsAsync(cancellation) },
            "gridViews" => new RemoteBody { Views = await driver.GridViewsAsync(cancellation) },
            "inject" => await Nothing(driver.InjectAsync(given.Fault, cancellation)),
            "truth" => await driver.TruthAsync(cancellation),
            _ => throw new DriverException($"There is no command '{command}'."),
        };
    }

    public Task HaltAsync() => driver.HaltAsync(CancellationToken.None);

    public void Dispose() => driver.Dispose();

    private static async Task<object?> Nothing(Task done)
    {
        await done;
        return null;
    }
}
