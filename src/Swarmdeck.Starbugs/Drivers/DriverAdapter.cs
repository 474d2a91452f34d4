using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Remote;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Drivers;

/// <summary>The other end of <see cref="RemoteDriver"/>: puts a driver behind the remote-driver protocol.</summary>
internal sealed class DriverAdapter(IStarbugDriver driver, StarbugLayout layout) : IAdapter
{
    private readonly Dictionary<string, int> indexOf = layout.Bugs.Index().ToDictionary(bug => bug.Item.Id, bug => bug.Index);

    public async Task<object?> HandleAsync(string command, JsonElement args, CancellationToken cancellation)
    {
        switch (command)
        {
            case "measure":
                var (spots, vacuumKpa, deployed) = await driver.MeasureAsync(args.As<MeasureArgs>().TimeS, cancellation);
                var spotsPx = spots?.ToArray().Select(spot => spot.AtPx).ToList();
                return new MeasureResult { SpotsPx = spotsPx, VacuumKpa = vacuumKpa, Deployed = deployed };
            case "gridViews":
                return new GridResult { Views = await driver.GridViewsAsync(cancellation) };
            case "truth":
                return await driver.TruthAsync(cancellation);
            case "inject":
                await driver.InjectAsync(args.As<InjectArgs>().Fault, cancellation);
                return null;
            default:
                await driver.SendAsync(Read(command, args), cancellation);
                return null;
        }
    }

    public async Task HaltAsync() =>
        await driver.SendAsync(new Halt(), CancellationToken.None).AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public void Dispose() => driver.Dispose();

    private DriverCommand Read(string command, JsonElement args) => command switch
    {
        "halt" => new Halt(),
        "deploy" => new Deploy(),
        "retract" => new Retract(),
        "light" when args.As<LightArgs>().Ids.ToHashSet() is var lit => new Light([.. layout.Bugs.Select(bug => lit.Contains(bug.Id))]),
        "move" => new Move([.. args.As<MoveArgs>().Moves.Select(Read)]),
        _ => throw new DriverException($"There is no command '{command}'."),
    };

    private BugMove Read(RemoteMove move) => new(
        indexOf.TryGetValue(move.Id, out var bug) ? bug : throw new DriverException($"There is no bug '{move.Id}'."),
        Drive.All.FirstOrDefault(drive => drive.FrequencyHz == move.FrequencyHz && drive.VoltageV == move.VoltageV)
            ?? throw new DriverException($"No bug is driven at {move.FrequencyHz} Hz and {move.VoltageV} V."),
        move.XSteps, move.YSteps, move.TurnSteps);
}
