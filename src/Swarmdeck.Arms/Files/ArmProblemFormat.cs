using System.Text.Json;
using Swarmdeck.Arms.Model;
using Swarmdeck.Arms.Planning;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Arms.Files;

/// <summary>Two-arm problems, for <c>plan</c> and <c>verify</c>.</summary>
internal sealed class ArmProblemFormat : IProblemFormat
{
    public string Name => "arms";

    public IProblem Read(ProblemFile file)
    {
        var problem = StrictJson.Read<ArmProblem>(file.Json ?? default);
        problem.Validate();
        return new Problem(problem);
    }

    /// <summary>
    /// The strict reader is slow over a large plan's numbers, so it sees a track's points only to say what is wrong with them.
    /// </summary>
    private static Plan ReadPlan(JsonElement plan)
    {
        var tracks = new List<Track>();
        foreach (var (index, track) in StrictJson.Read<Outline>(plan).Tracks.Index())
        {
            var points = TryReadPoints(track.Points) ?? StrictJson.Read<List<double[]>>(track.Points, $"tracks[{index}].points");
            tracks.Add(new Track(track.Id, points));
        }

        return new Plan(tracks);
    }

    /// <summary>Null unless they are lists of numbers.</summary>
    private static List<double[]>? TryReadPoints(JsonElement points)
    {
        if (points.ValueKind != JsonValueKind.Array)
            return null;

        var read = new List<double[]>();
        foreach (var point in points.EnumerateArray())
        {
            if (TryReadNumbers(point) is not { } numbers)
                return null;
            read.Add(numbers);
        }

        return read;
    }

    private static double[]? TryReadNumbers(JsonElement point)
    {
        if (point.ValueKind != JsonValueKind.Array)
            return null;

        var numbers = new double[point.GetArrayLength()];
        var index = 0;
        foreach (var number in point.EnumerateArray())
        {
            if (number.ValueKind != JsonValueKind.Number || !number.TryGetDouble(out numbers[index]))
                return null;
            index++;
        }

        return numbers;
    }

    private sealed class Problem(ArmProblem problem) : IProblem
    {
        public JsonElement Solve(string? method, PlanningBudget budget) =>
            WireJson.ToElement(ArmPlanners.Named(method).Plan(problem, budget));

        public Verdict Verify(JsonElement plan) => ArmVerifier.Verify(problem, ReadPlan(plan));
    }

    /// <summary>A <see cref="Plan"/> whose points are still to be read.</summary>
    private sealed record Outline(IReadOnlyList<OutlineTrack> Tracks, string? Method = null, IReadOnlyList<UnroutedRobot>? Unrouted = null);

    private sealed record OutlineTrack(string Id, JsonElement Points, string? Tier = null);
}
