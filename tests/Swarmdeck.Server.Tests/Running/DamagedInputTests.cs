using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Files;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.Server.Commands;
using Swarmdeck.Server.Control;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>What every kind reads through the same doors: problems, plans, layouts, specs and task requests.</summary>
public class DamagedInputTests
{
    private const string Starbugs = """
        {"kind": "starbugs", "geometry": {"plateRadiusMm": 166.5, "minSeparationMm": 11.65}, "robots": [
         {"id": "1", "homeMm": [0, 0], "startMm": [1, 2], "startHeadingDeg": 12, "goalMm": [-20, 6]},
         {"id": "2", "homeMm": [30, 0], "group": 1, "startMm": [31, 2], "goalMm": [12, 9], "disabled": false}]}
        """;

    private const string Supervision = """
        {"kind": "supervision", "operators": 1, "handoverS": 1, "robots": [
         {"id": "a", "legs": [{"durationS": 12, "supervised": false}, {"durationS": 8, "supervised": true}]},
         {"id": "b", "legs": [{"durationS": 15, "supervised": true}]}]}
        """;

    public static TheoryData<string> Kinds => [.. KnownKinds.All.Select(kind => kind.Info.Name)];

    [Theory]
    [InlineData(Starbugs)]
    [InlineData(Supervision)]
    [InlineData("two-arms.json")]
    [InlineData("orbit-tour.json")]
    public void ADamagedProblemOrPlanGivesOnlyCleanErrors(string source)
    {
        var text = source.StartsWith('{') ? source : File.ReadAllText(Path.Combine(Checkout.Root, "examples", source));
        var format = KnownKinds.All.SelectMany(kind => kind.ProblemFormats)
            .Single(format => format.Name == StrictJson.Parse(text, "p").GetProperty("kind").GetString());
        IProblem Read(string json) => format.Read(new ProblemFile("p.json", json, StrictJson.Parse(json, "p.json"), null));
        var problem = Read(text);
        var plan = problem.Solve(null, new PlanningBudget(TimeLimit: TimeSpan.Zero));

        Damage(text, 300, damaged => Read(damaged).Verify(plan));
        Damage(plan.GetRawText(), 300, damaged => problem.Verify(StrictJson.Parse(damaged, "plan.json")));
    }

    [Theory]
    [InlineData("sdss_nominal_wokCoords", "sdss_nominal_positionerTable")]
    [InlineData("desi_focal_plane")]
    public void ADamagedTableOfArmsGivesOnlyCleanErrors(params string[] tables)
    {
        var text = string.Concat(tables.Select(name => File.ReadAllLines(Checkout.Shared($"data/arms/{name}.csv")))
            .SelectMany(lines => lines.Where(line => line.Contains("R-13C") || line.Contains("POS")).Take(20).Prepend(lines[0]))
            .Select(line => line + "\n"));

        Damage(text, 200, damaged => Create(new InstallationSpec { Id = "a", Kind = "arms", Layout = damaged }));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task ADamagedSpecOrTaskRequestGivesOnlyCleanErrors(string name)
    {
        var kind = KnownKinds.Named(name);
        var spec = kind.DemoInstallation;
        var work = kind.DemoRound(0);
        await using var rehearsal = new Rehearsal(kind, spec);
        work.Fields.ToList().ForEach(rehearsal.Store.Add);

        Damage(JsonSerializer.Serialize(spec, WireJson.Options), 100, damaged =>
            Create(StrictJson.Read<InstallationSpec>(StrictJson.Parse(damaged, "spec"))));
        Damage(work.Tasks[0].GetRawText(), 100, damaged =>
            rehearsal.Controller.Tasks.AcceptAsync(
                TaskRequest.From(StrictJson.Parse(damaged, "task"), kind.Info.TaskTypes), default).GetAwaiter()
                .GetResult());
    }

    [Theory]
    [InlineData("arms", "id,x_mm,y_mm,role,alpha_mm,beta_mm,alpha_min_deg,alpha_max_deg,handedness,radius_mm\n"
        + "1,0,0,robot,7.4,15,0,360,right,\n2,22.4,0,robot,7.5,14.9,-10,350,either,\nF,11.2,19.4,fiducial,,,,,,1.5\n")]
    [InlineData("starbugs", "id,x_mm,y_mm,m1_x_mm,m1_y_mm,m2_x_mm,m2_y_mm,m3_x_mm,m3_y_mm\n"
        + "1,0,0,0.9,0,-0.3,0.6,-0.4,-0.7\n2,22,0,0.91,0,-0.31,0.6,-0.4,-0.71\n")]
    public void ADamagedTableOfRobotsAsBuiltGivesOnlyCleanErrors(string kind, string layout) =>
        Damage(layout, 100, damaged => Create(new InstallationSpec { Id = "a", Kind = kind, Layout = damaged }));

    /// <summary>Every inspector is given every file, as <c>inspect --kind</c> can give it.</summary>
    [Theory]
    [InlineData("ducts.geojson")]
    [InlineData("fleet-deliveries.csv")]
    [InlineData("fleet-site.geojson")]
    [InlineData("galaxies.csv")]
    [InlineData("generated-debris.tle")]
    [InlineData("readings.csv")]
    public void ADamagedExampleIsInspectedOrRefusedCleanly(string name)
    {
        var inspectors = KnownKinds.All.SelectMany(kind => kind.Inspectors).DistinctBy(inspector => inspector.GetType()).ToList();
        var sound = Encoding.UTF8.GetBytes(string.Join('\n', File.ReadLines(Example(name)).Take(15)));
        Mutations.FailOnlyWith<InputException>(sound, 15, file =>
        {
            var errors = inspectors.Select(inspector => Record.Exception(() =>
            {
                file.Position = 0;
                _ = JsonSerializer.Serialize(inspector.Describe(name, file).Description, WireJson.Options);
            })).ToList();
            Assert.All(errors, error => Assert.True(error is null or InputException, $"{error}"));
            if (!errors.Contains(null) && file.Length != sound.Length)
                throw errors[0];
        });
    }

    /// <summary>Each run is cancelled before it begins, so only the reading of its settings is tried.</summary>
    [Theory]
    [InlineData("short-night.json")]
    [InlineData("three-leaks.json")]
    [InlineData("orbit-scenario.json")]
    public void ADamagedScenarioGivesOnlyCleanErrors(string name) => Damage(File.ReadAllText(Example(name)), 40, damaged =>
    {
        var (scenario, settings) = SimulateCommand.Read(StrictJson.Parse(damaged, name));
        Task run = scenario.RunAsync(settings, null, 1, new Progress<string>(), new CancellationToken(canceled: true));
        if (Record.Exception(run.GetAwaiter().GetResult) is { } error and not OperationCanceledException)
            throw error;
    });

    [Theory]
    [InlineData("|   id|    ra|   dec|     x|     y|\n| char|double|double|double|double|\n|     |   deg|   deg|    mm|    mm|\n"
        + "     a  150.1  -30.2   10.5   -3.0\n     b  149.9  -29.8   -9.5    4.0\n")]
    [InlineData("id;ra;dec;x;y\r\na;150,1;-30,2;10,5;-3\r\nb;149,9;-29,8;-9,5;4\r\n")]
    public void ADamagedTableForAPreviewOrAFitOfOpticsGivesOnlyCleanErrors(string table)
    {
        var query = new FieldQuery { Ra = 150, Dec = -30 };
        foreach (var encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            Mutations.FailOnlyWith<InputException>([.. encoding.Preamble, .. encoding.GetBytes(table)], 40, file =>
            {
                CataloguePreviewer.Preview(file, query);
                file.Position = 0;
                PlacedCatalogue.Read(file, query, "x", "y");
            });
        }
    }

    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", name);

    private static void Create(InstallationSpec spec) =>
        new Rehearsal(SpecCheck.KindOf(spec), spec).DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static void Damage(string sound, int rounds, Action<string> read) =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(sound), rounds, file => read(TextFile.ReadAll(file, 1 << 24)));
}
