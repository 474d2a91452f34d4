using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Drivers.Vda5050;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Sites.Files;

namespace Swarmdeck.Fleet.Tests;

public class DamagedFileTests
{
    private const string Yaml =
        "image: floor.pgm\nresolution: 0.5\norigin: [-1.0, 2.0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n";
    private const string Grid = "type octile\nheight 3\nwidth 4\nmap\n....\n.@..\n....\n";

    private const string State = """
        {"orderId": "o1", "orderUpdateId": 2, "driving": true, "operatingMode": "AUTOMATIC", "safetyState": {"eStop": "NONE"},
         "agvPosition": {"positionInitialized": true, "x": 1.5, "y": -2, "theta": 0.3, "mapId": "m"}, "nodeStates": [{"sequenceId": 4}],
         "actionStates": [{"actionId": "a", "actionType": "pick", "actionStatus": "RUNNING"}], "batteryState": {"batteryCharge": 80},
         "errors": [{"errorLevel": "FATAL", "errorType": "stuck"}],
         "information": [{"infoType": "processed", "infoReferences": [{"referenceValue": "l"}]}]}
        """;

    private static readonly byte[] Picture =
        [.. "P5\n# A room\n8 8\n255\n"u8, .. Enumerable.Range(0, 64).Select(n => (byte)(n == 27 ? 0 : 254))];

    [Fact]
    public void ADamagedMapOrTableFailsCleanly()
    {
        Damage(Yaml, text => SiteReader.TryRead(text, name => name == "floor.pgm" ? Picture : null, new FleetSettings()));
        Mutations.FailOnlyWith<InputException>(Picture, 300,
            file => SiteReader.TryRead(Yaml, name => name == "floor.pgm" ? ((MemoryStream)file).ToArray() : null, new FleetSettings()));
        Damage(Grid, text => SiteReader.TryRead(text, _ => null, new FleetSettings()));
        Damage(Example("fleet-site.geojson"), text => SiteReader.TryRead(text, _ => null, new FleetSettings()));
        Damage(Example("fleet-deliveries.csv"), text => DeliveryTable.Read(text, row => row));
    }

    [Theory]
    [InlineData("p.scen", "version 1\n0\tp.map\t4\t3\t0\t0\t3\t2\t5\n0\tp.map\t4\t3\t3\t0\t0\t2\t5\n")]
    [InlineData("p.txt", "2 200 1\n0 40 50 0 0 1236 0 0 0\n1 45 68 10 0 967 9 0 2\n2 45 70 -10 0 1100 9 1 0\n")]
    public void ADamagedBenchmarkProblemOrPlanFailsCleanly(string name, string sound)
    {
        using var folder = new ScratchFolder();
        folder.Write("p.map", Grid);
        var format = new FleetKind().ProblemFormats.Single(format => format.Name == Path.GetExtension(name));
        IProblem Read(string text) => format.Read(new ProblemFile(folder.PathOf(name), text, null, null));
        var problem = Read(sound);
        var plan = problem.Solve(null, new PlanningBudget(TimeLimit: TimeSpan.Zero));

        Damage(sound, text => Read(text).Verify(plan));
        Damage(plan.GetRawText(), text => problem.Verify(StrictJson.Parse(text, "The plan")));
    }

    [Fact]
    public void ADamagedVehicleStateIsIgnoredOrReadWithoutError() =>
        Mutations.FailOnlyWith<FormatException>(Encoding.UTF8.GetBytes(State), 1000, file =>
    {
        var message = Vda5050Driver.Parse(((MemoryStream)file).ToArray()) ?? throw new FormatException();
        var state = new VehicleState(message);
        _ = (state.Trouble, state.HasWork, state.StatusOf("a"), state.HasProcessed("l"), VehiclePose.Of(message));
        _ = (state.Loads, state.ErrorsAbout("a"), state.HadNoOrderToCancel, new Factsheet(message).Abilities("EPAL"));
        Assert.InRange(state.BatteryPercent, 0, 100);
    });

    private static string Example(string name) => File.ReadAllText(Path.Combine(Checkout.Root, "examples", name));

    private static void Damage(string sound, Action<string> read) =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(sound), 300, file => read(TextFile.ReadAll(file, 1 << 24)));
}
