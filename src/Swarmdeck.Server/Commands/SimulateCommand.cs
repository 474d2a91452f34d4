using System.CommandLine;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Fields;
using Swarmdeck.Programmes.Simulation;

namespace Swarmdeck.Server.Commands;

internal static class SimulateCommand
{
    private static readonly Argument<string> Scenario = new("SCENARIO")
    {
        Description = $"One of {Names}; or a JSON file whose key scenario names one of them, and whose other keys change it.",
    };

    private static IEnumerable<IScenario> Known =>
        KnownKinds.All.SelectMany(kind => kind.Scenarios).Append(new SeasonScenario([.. KnownKinds.All.OfType<IFibreKind>()]));

    private static string Names => string.Join(", ", Known.Select(scenario => scenario.Name));

    public static Command Create()
    {
        var command = new Command(
            "simulate", "Runs a scenario in closed loop, as fast as it can.") { Scenario, Terminal.Method, Terminal.Seed, Terminal.Out };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (scenario, settings) = Find(parsed.GetRequiredValue(Scenario));
        var method = parsed.GetValue(Terminal.Method);
        var seed = parsed.GetValue(Terminal.Seed);
        var outcome = await scenario.RunAsync(settings, method, seed, Terminal.Progress, cancellation);
        var result = new { scenario = scenario.Name, method, seed, simulated = true, outcome.Metrics, outcome.Details };
        Terminal.WriteJson(parsed, result, indented: true);
        return outcome.Succeeded ? CommandLine.Success : CommandLine.Shortfall;
    }

    private static (IScenario Scenario, JsonElement? Settings) Find(string given)
    {
        if (Known.Any(scenario => scenario.Name == given) || !(File.Exists(given) || Path.HasExtension(given)))
            return (Named(given), null);

        var json = Terminal.ReadJson(given);
        return Terminal.In(given, () => Read(json));
    }

    public static (IScenario Scenario, JsonElement? Settings) Read(JsonElement file)
    {
        var keys = StrictJson.Read<Dictionary<string, JsonElement>>(file);
        if (!keys.Remove("scenario", out var name))
            throw new InputException($"scenario is missing. Known: {Names}.");
        return (Named(StrictJson.Read<string>(name, "scenario")), WireJson.ToElement(keys));
    }

    private static IScenario Named(string name) => Spelling.Pick("scenario", name, Known, scenario => scenario.Name);
}
