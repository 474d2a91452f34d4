using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Survey.Drivers;

/// <summary>The other end of <see cref="RemoteRover"/>: puts a driver behind the remote-driver protocol.</summary>
internal sealed class RoverAdapter(IRoverDriver driver) : IAdapter
{
    public async Task<object?> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
    {
        var given = args.As<Arguments>();
        switch (command)
        {
            case "measure":
                return await driver.MeasureAsync(given.TimeS, cancellation);
            case "read":
                return new SensorValue(await driver.ReadAsync(cancellation));
            case "truth":
                return await driver.TruthAsync(cancellation);
            default:
                await (command switch
                {
                    "advance" => driver.AdvanceAsync(
                        given.ToM ?? throw new DriverException("toM is missing."), Distance(given), cancellation),
                    "reverse" => driver.ReverseAsync(Distance(given), cancellation),
                    "halt" => driver.HaltAsync(cancellation),
                    "inject" => driver.InjectAsync(given.Fault, cancellation),
                    _ => throw new DriverException($"There is no command '{command}'."),
                });
                return null;
        }
    }

    public Task HaltAsync() => driver.HaltAsync(CancellationToken.None);

    public void Dispose() => driver.Dispose();

    private static double Distance(Arguments given) => Require.InRange(given.DistanceM, 1e-9, 1000, "distanceM");

    private sealed record Arguments(double TimeS, Vec2? ToM, double DistanceM, Fault? Fault);
}
