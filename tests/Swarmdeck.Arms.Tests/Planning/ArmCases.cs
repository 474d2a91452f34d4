using System.Text.Json;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;

namespace Swarmdeck.Arms.Tests.Planning;

/// <param name="Bound">The longest single turn at full speed, in seconds.</param>
internal sealed record ArmRuling(IReadOnlyList<string> Faults, int Arrived, double Makespan, double Bound, double SharpestDegPerS);

/// <summary>Generated problems, and the referee, which shares no code with the product and needs Node.js.</summary>
internal static class ArmCases
{
    /// <summary>
    /// A hexagonal array going from random poses to others. Tips are spread evenly over each patrol area, and no arms touch.
    /// </summary>
    public static ArmProblem Random(ArmGeometry geometry, int robots, double pitchMm, int seed)
    {
        var random = new Random(seed);
        var home = new ArmLayout(geometry, ArmPresets.Numbered(ArmPresets.Hexagonal(robots, pitchMm)), [], []).AtHome();
        var crowd = new Crowd(home);
        Joints[] Scatter()
        {
            var poses = new Joints[robots];
            Joints Any() => new(geometry.AlphaRangeDeg.X + 360 * random.NextDouble(),
                double.RadiansToDegrees(Math.Acos(2 * random.NextDouble() - 1)));
            Segment At(int robot) => crowd.Arms[robot].SegmentAt(poses[robot]);
            bool Touches(int robot) => crowd.Neighbours[robot].Exists(other =>
                crowd.DistanceMm(robot, At(robot), other, At(other)) < 1.01 * crowd.ClearanceMm(robot, other));
            for (var robot = 0; robot < robots; robot++)
                poses[robot] = Any();
            while (Enumerable.Range(0, robots).Where(Touches).ToList() is { Count: > 0 } touching)
            {
                foreach (var robot in touching.Where(Touches))
                    poses[robot] = Any();
            }

            return poses;
        }

        var starts = Scatter();
        var goals = Scatter();
        var sent = home.Robots.Select((robot, index) => robot with { StartDeg = starts[index], GoalDeg = goals[index] });
        return home with { Robots = [.. sent] };
    }

    /// <summary>
    /// SDSS-V robots in a row along x, each given as start alpha and beta, then goal alpha and beta. Alpha 90 points along the row.
    /// </summary>
    public static ArmProblem Row(params double[][] robots) => new()
    {
        Geometry = new ArmGeometry(),
        Robots = [.. robots.Select((angles, index) => ArmLayout.Robot($"{index + 1}", new Vec2(SdssPlate.PitchMm * index, 0)) with
        {
            StartDeg = new Vec2(angles[0], angles[1]),
            GoalDeg = new Vec2(angles[^2], angles[^1]),
        })],
    };

    public static ArmProblem Read(string path) => JsonSerializer.Deserialize<ArmProblem>(File.ReadAllText(path), WireJson.Options);

    public static async Task<ArmRuling> JudgeAsync(string referee, ArmProblem problem, Plan plan)
    {
        using var scratch = new Swarmdeck.Tests.ScratchFolder();
        var run = await Swarmdeck.Tests.Shell.RunAsync("node", referee,
            scratch.Write("problem.json", JsonSerializer.Serialize(problem, WireJson.Options)),
            scratch.Write("plan.json", JsonSerializer.Serialize(plan, WireJson.Options)));
        return run.Output.Length > 0
            ? JsonSerializer.Deserialize<ArmRuling>(run.Output, WireJson.Options) : throw new InvalidOperationException(run.Errors);
    }
}
