using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;

namespace Swarmdeck.Orbit.Files;

/// <summary>Moving targets in the thesis's world, for <c>plan</c> and <c>verify</c>.</summary>
internal sealed class TourFormat : IProblemFormat
{
    public string Name => "orbit";

    public IProblem Read(ProblemFile file)
    {
        var given = StrictJson.Read<Document>(file.Json ?? default);
        SettingsRules.RequireDistinctIds(given.Targets, "targets");
        if (given.Targets.FirstOrDefault(target => target.Obstacle || target.AppearsAtS != 0) is { } odd)
            throw new InputException($"Target '{odd.Id}' is an obstacle or appears later, which only a scenario can have.");

        return new FiledTour(new TourProblem
        {
            StartM = given.Start.At(0),
            DropM = given.DropPoint.At(0),
            Targets = given.Targets,
            HorizonS = given.HorizonS,
            Capacity = given.Capacity,
            MaxSpeedMPerS = given.MaxSpeedMPerS ?? double.PositiveInfinity,
            ShortestLegS = given.ShortestLegS,
            Genetic = given.Genetic ?? new OrbitGeneticSettings(),
        });
    }

    private sealed record Document(
        string Kind,
        LinearOrbit Start,
        LinearOrbit DropPoint,
        [property: Length(0, OrbitSettings.MostTargets)] IReadOnlyList<SpaceObject> Targets,
        [property: Range(1, OrbitSettings.LongestHorizonS)] double HorizonS,
        [property: Range(1, OrbitSettings.MostTargets)] int Capacity = 5,
        [property: Range(0.001, 1e6)] double? MaxSpeedMPerS = null,
        [property: Range(0.001, OrbitSettings.LongestHorizonS)] double ShortestLegS = 10,
        OrbitGeneticSettings? Genetic = null);
}

/// <summary>A TSPLIB file of points in the plane, which is the thesis's case of still targets.</summary>
internal sealed class TsplibFormat : IProblemFormat
{
    public string Name => ".tsp";

    public IProblem Read(ProblemFile file) => new FiledTour(Parse(file.Text));

    public static TourProblem Parse(string text)
    {
        var keys = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var points = new OrderedDictionary<string, Vec3>();
        var lines = text.ReplaceLineEndings("\n").Split('\n', StringSplitOptions.TrimEntries);
        var section = Array.FindIndex(lines, line => line.StartsWith("NODE_COORD_SECTION", StringComparison.OrdinalIgnoreCase));
        foreach (var pair in lines.Take(section).Select(line => line.Split(':', 2, StringSplitOptions.TrimEntries)))
            keys[pair[0]] = pair[^1];
        if (!"EUC_2D".Equals(keys.GetValueOrDefault("EDGE_WEIGHT_TYPE"), StringComparison.OrdinalIgnoreCase))
            throw new InputException("Only a TSPLIB file with EDGE_WEIGHT_TYPE EUC_2D and a NODE_COORD_SECTION can be read.");

        foreach (var (index, line) in lines.Index().Skip(section + 1).Where(line => line.Item != "").TakeWhile(line => line.Item != "EOF"))
        {
            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is not [var id, var east, var north]
                || !TryCoordinate(east, out var x) || !TryCoordinate(north, out var y) || !points.TryAdd(id, new Vec3(x, y, 0)))
            {
                throw new InputException($"Line {index + 1}, {Notes.Quote(line)}, must be a new id and two numbers of at most 1e8.");
            }
        }

        return keys.GetValueOrDefault("DIMENSION") is { } stated && stated != points.Count.ToString(CultureInfo.InvariantCulture)
            ? throw new InputException($"DIMENSION is {Notes.Quote(stated)}, and the file has {points.Count} points.")
            : TourProblem.Closed([.. points.Select(point => (point.Key, point.Value))]);
    }

    private static bool TryCoordinate(string text, out double value) =>
        NumberText.TryParse(text, DecimalMark.Unknown, out value) && Math.Abs(value) <= 1e8;
}

file sealed class FiledTour(TourProblem problem) : IProblem
{
    public JsonElement Solve(string? method, PlanningBudget budget) => WireJson.ToElement(TourPlanner.Plan(problem, method, budget));

    public Verdict Verify(JsonElement plan) => TourVerifier.Verify(problem, StrictJson.Read<Tour>(plan));
}
