using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Remote;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Drivers;

/// <summary>A collector behind an adapter that speaks the remote-driver protocol.</summary>
internal sealed class RemoteDriver(AdapterPort port) : ICollectorDriver
{
    private const int MostObjects = 10_000;

    private IAdapterLine? line;

    private IAdapterLine Line => line ?? throw new DriverException("No adapter is connected.");

    public void Connect() => line = port.OpenLine();

    public async ValueTask<Reading> SenseAsync(CancellationToken cancellation)
    {
        var answer = await Line.CallAsync<JsonElement>("sense", null, cancellation);
        try
        {
            var reading = StrictJson.Read<Reading>(answer);
            Require.InRange(reading.Objects.Count + reading.Ranges.Count, 0, MostObjects, "The number of objects and ranges");
            SpaceObject.Validate([.. reading.Objects.Select(one => new SpaceObject(one.Id, one.Orbit))], "objects");
            return reading;
        }
        catch (InputException error)
        {
            throw new DriverException($"The adapter's answer to 'sense' is wrong: {error.Message}");
        }
    }

    public async ValueTask MoveAsync(Move move, CancellationToken cancellation) =>
        await Line.CallAsync<JsonElement>("move", move, cancellation);

    public async ValueTask GrabAsync(string targetId, CancellationToken cancellation) =>
        await Line.CallAsync<JsonElement>("grab", new Arguments { TargetId = targetId }, cancellation);

    public async ValueTask ReleaseAsync(CancellationToken cancellation) => await Line.CallAsync<JsonElement>("release", null, cancellation);

    public async ValueTask RestockAsync(int seed, CancellationToken cancellation) =>
        await Line.CallAsync<JsonElement>("restock", new Arguments { Seed = seed }, cancellation);

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) =>
        port.OpenLine().CallAsync<JsonElement>("inject", new Arguments { Fault = fault }, cancellation);

    public async ValueTask<Truth> TruthAsync(CancellationToken cancellation) => await Line.CallAsync<Truth>("truth", null, cancellation);

    public void Dispose()
    {
    }
}

/// <summary>The other end of <see cref="RemoteDriver"/>: puts a driver behind the protocol.</summary>
internal sealed class DriverAdapter(ICollectorDriver driver) : IAdapter
{
    public async Task<object?> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
    {
        if (command is "sense" or "truth")
            return command == "sense" ? await driver.SenseAsync(cancellation) : await driver.TruthAsync(cancellation);

        var given = args.As<Arguments>();
        await (command switch
        {
            "move" => driver.MoveAsync(args.As<Move>(), cancellation).AsTask(),
            "grab" => driver.GrabAsync(given.TargetId ?? "", cancellation).AsTask(),
            "release" => driver.ReleaseAsync(cancellation).AsTask(),
            "restock" => driver.RestockAsync(given.Seed ?? 1, cancellation).AsTask(),
            "inject" => driver.InjectAsync(given.Fault, cancellation),
            _ => throw new DriverException($"There is no command '{command}'."),
        });
        return null;
    }

    /// <summary>Every move ends by itself.</summary>
    public Task HaltAsync() => Task.CompletedTask;

    public void Dispose() => driver.Dispose();
}

file sealed record Arguments
{
    public string? TargetId { get; init; }

    public int? Seed { get; init; }

    public Fault? Fault { get; init; }
}
