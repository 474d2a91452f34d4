using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>What the long scenarios share. They act once in each second of robot time.</summary>
internal static class Soak
{
    public const int SecondsPerHour = 3600;

    /// <summary>How long open tasks are given to finish once no more come.</summary>
    public const int LongestOvertimeS = 4 * SecondsPerHour;

    /// <summary>A scenario file's settings; the defaults without one.</summary>
    public static T Options<T>(JsonElement? settings)
        where T : new() => settings is { } given ? StrictJson.Read<T>(given) : new T();

    /// <summary>Whether something that befalls each robot at this rate befalls one of them in this second.</summary>
    public static bool Happens(this Random random, double perRobotHour, int robots) =>
        random.NextDouble() < perRobotHour * robots / SecondsPerHour;

    /// <summary>Kills are spread evenly over a run.</summary>
    public static bool IsKillDue(int second, double endS, int killsDone, int kills) =>
        killsDone < kills && second >= endS * (killsDone + 1) / (kills + 1);

    /// <summary>Of so many faults, one is a breakdown, one a lost link, and the rest are delays. All lengths are assumptions.</summary>
    public static Fault DrawFault(this Random random, IReadOnlyList<FleetRobotSpec> robots, int oneIn, int longestBreakdownS)
    {
        var (type, longestS) = random.Next(oneIn) switch
        {
            0 => (SimulatedFaults.Breakdown, longestBreakdownS),
            1 => (SimulatedFaults.LostLink, 90),
            _ => (SimulatedFaults.Delay, 20),
        };
        return new Fault { Type = type, RobotId = robots[random.Next(robots.Count)].Id, DurationS = random.Next(1, longestS) };
    }

    /// <summary>Half of these befall a lift, where there is one. They last up to four minutes, which is an assumption.</summary>
    public static Fault DrawFault(this Random random, IReadOnlyList<Fixture> fixtures)
    {
        string[] types = [SimulatedFaults.SlowFixture, SimulatedFaults.StuckFixture, SimulatedFaults.SilentFixture];
        var kinds = fixtures.GroupBy(fixture => fixture.Kind).ToList();
        var victims = kinds[random.Next(kinds.Count)].ToList();
        var id = victims[random.Next(victims.Count)].Id;
        return new Fault { Type = types[random.Next(types.Length)], FixtureId = id, DurationS = random.Next(5, 240) };
    }
}
