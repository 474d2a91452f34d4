using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms.Drivers;

/// <summary>The arguments or the result of a command of the remote-driver protocol. Each command uses one key, or none.</summary>
internal sealed record RemoteBody
{
    public double? TimeS { get; init; }

    public IReadOnlyList<RobotStatus?>? Robots { get; init; }

    public IReadOnlyList<Track>? Tracks { get; init; }

    public IReadOnlyList<Refusal>? Refused { get; init; }

    public IReadOnlyList<Vec2>? SpotsPx { get; init; }

    public IReadOnlyList<GridView>? Views { get; init; }

    public Fault? Fault { get; init; }
}

/// <summary>Robots and a camera behind an adapter that speaks the remote-driver protocol.</summary>
internal sealed class RemoteDriver(AdapterPort port, int robots) : IArmDriver
{
    private IAdapterLine? line;

    public bool HasCamera => true;

    public double LeadS => 0;

    private IAdapterLine Line => line ?? throw new DriverException("No adapter is connected.");

    public Task<bool> ConnectAsync(CancellationToken cancellation)
    {
        line = port.OpenLine();
        return Task.FromResult(false);
    }

    public async Task<IReadOnlyList<RobotStatus?>> ReadAsync(double timeS, CancellationToken cancellation) =>
        (await CallAsync("read", new RemoteBody { TimeS = timeS }, cancellation)).Robots is { } read && read.Count == robots
            ? read
            : throw new DriverException($"The adapter did not list all {robots} robots.");

    public async Task<IReadOnlyList<Refusal>> UploadAsync(IReadOnlyList<Track> tracks, CancellationToken cancellation) =>
        (await CallAsync("upload", new RemoteBody { Tracks = tracks }, cancellation)).Refused ?? [];

    public async Task<IReadOnlyList<Refusal>> StartAsync(CancellationToken cancellation) =>
        (await CallAsync("start", null, cancellation)).Refused ?? [];

    public Task HaltAsync(CancellationToken cancellation) => Line.CallAsync<JsonElement>("halt", null, cancellation);

    public Task ClearAsync(CancellationToken cancellation) => Line.CallAsync<JsonElement>("clear", null, cancellation);

    public async Task<IReadOnlyList<Vec2>?> SpotsAsync(CancellationToken cancellation) =>
        (await CallAsync("spots", null, cancellation)).SpotsPx;

    public async Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) =>
        (await CallAsync("gridViews", null, cancellation)).Views ?? [];

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) =>
        port.OpenLine().CallAsync<JsonElement>("inject", new RemoteBody { Fault = fault }, cancellation);

    public Task<Truth> TruthAsync(CancellationToken cancellation) => Line.CallAsync<Truth>("truth", null, cancellation);

    public void Dispose()
    {
    }

    private Task<RemoteBody> CallAsync(string command, RemoteBody? args, CancellationToken cancellation) =>
        Line.CallAsync<RemoteBody>(command, args, cancellation);
}
