using Swarmdeck.Contracts;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Tests.Model;

/// <summary>Short ways to write small problems and plans.</summary>
internal static class Sketch
{
    public static ProblemRobot Bug(string id, Vec2 home, Vec2? start = null, Vec2? goal = null) =>
        new() { Id = id, HomeMm = home, StartMm = start ?? home, GoalMm = goal ?? start ?? home };

    public static StarbugProblem Problem(params ProblemRobot[] robots) => new() { Robots = robots };

    public static Plan Moves(string id, params double[][] points) => new([new Track(id, points)]);

    public static Vec2 InDisc(Random random, double radiusMm) =>
        Vec2.FromDegrees(360 * random.NextDouble()) * (radiusMm * Math.Sqrt(random.NextDouble()));

    public static Vec2 PlaceAt(Track track, double timeS)
    {
        var from = track.Points.Last(point => point[0] <= timeS);
        var to = track.Points.FirstOrDefault(point => point[0] > timeS);
        var place = new Vec2(from[1], from[2]);
        return to is null ? place : Vec2.Lerp(place, new Vec2(to[1], to[2]), (timeS - from[0]) / (to[0] - from[0]));
    }
}
