using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Files;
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
            rehearsal.Controller.Tasks.AcceptAsync(TaskRequest.From(StrictJson.Parse(damaged, "task"), kind.Info.TaskTypes), default).GetAwaiter()
                .GetResult());
    }

    private static void Create(InstallationSpec spec) =>
        new Rehearsal(SpecCheck.KindOf(spec), spec).DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static void Damage(string sound, int rounds, Action<string> read) =>
        Mutations.FailOnlyWith<InputException>(Encoding.UTF8.GetBytes(sound), rounds, file => read(TextFile.ReadAll(file, 1 << 24)));
}
