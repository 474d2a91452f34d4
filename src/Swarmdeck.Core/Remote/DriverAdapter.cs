using System.Text.Json;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Core.Remote;

/// <summary>The other end of <see cref="RemoteDriver"/>: puts a driver of any kind behind the remote-driver protocol.</summary>
public sealed class DriverAdapter(Driver driver) : IAdapter
{
    public IReadOnlyList<string> Offers => driver.Offers;

    public Task<object?> HandleAsync(string command, JsonElement args, CancellationToken cancellation) =>
        driver.ObeyAsync(command, args, cancellation).AsTask();

    public async Task HaltAsync()
    {
        try
        {
            // Robots whose every move ends by itself need no halt.
            if (driver.Obeys<Halt>())
                await driver.SendAsync(new Halt(), CancellationToken.None);
        }
        catch (DriverException)
        {
            // With the server gone, there is nobody to tell.
        }
    }

    public void Dispose() => driver.Dispose();
}
