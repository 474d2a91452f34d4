using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Drivers;

/// <summary>An instrument behind an adapter that speaks the remote-driver protocol.</summary>
internal sealed class RemoteDriver(AdapterPort port, StarbugLayout layout) : IStarbugDriver
{
    private const int MostSpots = 100_000;

    private IAdapterLine? line;

    private IAdapterLine Line => line ?? throw new DriverException("No adapter is connected.");

    public void Connect() => line = port.OpenLine();

    public async ValueTask SendAsync(DriverCommand command, CancellationToken cancellation)
    {
        var (name, args) = command switch
        {
            Light light => ("light", new LightArgs([.. layout.Bugs.Where((_, bug) => light.Lit[bug]).Select(bug => bug.Id)])),
            Move move => ("move", new MoveArgs([.. move.Moves.Select(Named)])),
            Deploy => ("deploy", null),
            Retract => ("retract", null),
            _ => ("halt", (object?)null),
        };
        await Line.CallAsync<JsonElement>(name, args, cancellation);
    }

    public async ValueTask<Reading> MeasureAsync(double timeS, CancellationToken cancellation)
    {
        var result = await Line.CallAsync<MeasureResult>("measure", new MeasureArgs(timeS), cancellation);
        return result.SpotsPx switch
        {
            null => new Reading(null, result.VacuumKpa, result.Deployed),
            { Count: > MostSpots } => throw new DriverException($"The adapter sent more than {MostSpots} spots."),
            var spots => new Reading(spots.Select(px => new Spot(px.X, px.Y, Flux: 1)).ToArray(), result.VacuumKpa, result.Deployed),
        };
    }

    public async Task<IReadOnlyList<GridView>> GridViewsAsync(CancellationToken cancellation) =>
        (await Line.CallAsync<GridResult>("gridViews", null, cancellation)).Views;

    public Task InjectAsync(Fault? fault, CancellationToken cancellation) =>
        port.OpenLine().CallAsync<JsonElement>("inject", new InjectArgs(fault), cancellation);

    public Task<Truth> TruthAsync(CancellationToken cancellation) => Line.CallAsync<Truth>("truth", null, cancellation);

    public void Dispose()
    {
    }

    private RemoteMove Named(BugMove move) =>
        new(layout.Bugs[move.Bug].Id, move.Drive.FrequencyHz, move.Drive.VoltageV, move.XSteps, move.YSteps, move.TurnSteps);
}
