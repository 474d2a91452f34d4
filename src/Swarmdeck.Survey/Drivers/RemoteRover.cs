using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;

namespace Swarmdeck.Survey.Drivers;

/// <summary>A rover behind an adapter that speaks the remote-driver protocol. docs/survey.md gives the commands.</summary>
internal sealed class RemoteRover(AdapterPort port) : IRoverDriver
{
    private IAdapterLine? line;

    private IAdapterLine Line => line ?? throw new DriverException("No adapter is connected.");

    public void Connect() => line = port.OpenLine();

    public Task AdvanceAsync(Vec2 toM, double distanceM, CancellationToken cancellation) =>
        Line.CallAsync<JsonElement>("advance", new { toM, distanceM }, cancellation);

    public Task ReverseAsync(double distanceM, CancellationToken cancellation) =>
        Line.CallAsync<JsonElement>("reverse", new { distanceM }, cancellation);

    public Task HaltAsync(CancellationToken cancellation) => Line.CallAsync<JsonElement>("halt", null, cancellation);

    public Task<RoverStatus> MeasureAsync(double timeS, CancellationToken cancellation) =>
        Line.CallAsync<RoverStatus>("measure", new { timeS }, cancellation);

    public async Task<double?> ReadAsync(CancellationToken cancellation) =>
        (await Line.CallAsync<SensorValue>("read", null, cancellation)).Value;

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) =>
        port.OpenLine().CallAsync<JsonElement>("inject", new { fault }, cancellation);

    public Task<RoverTruth> TruthAsync(CancellationToken cancellation) => Line.CallAsync<RoverTruth>("truth", null, cancellation);

    public void Dispose()
    {
    }
}

internal sealed record SensorValue(double? Value);
