using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Drivers;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>
/// What one robot of the rough profile has that an ideal one lacks: commands reach it late, it takes time to speed up and to brake, it
/// wanders beside its lane, and its reports are old and noisy. Control is told none of these numbers. All are assumptions.
/// </summary>
internal sealed class RoughDrive(SimulatedRobot robot, Random random)
{
    private const double ShortestLagS = 0.05;
    private const double LongestLagS = 0.25;
    private const double AccelerationMPerSPerS = 0.8;
    private const double BrakingMPerSPerS = 1.2;

    /// <summary>It closes the last gap to its goal at this speed.</summary>
    private const double CreepMPerS = 0.05;

    // The standard deviation of its offset from its lane on each axis, and the distance over which the offset changes.
    private const double WanderM = 0.007;
    private const double WanderLengthM = 2;

    /// <summary>The standard deviation of a reported position, on each axis.</summary>
    private const double NoiseM = 0.003;

    private readonly Queue<(double DueS, Action Obey)> inbox = [];
    private double nowS;
    private double speedMPerS;
    private int waypointsUnheard;
    private int haltsUnheard;
    private bool brakes;
    private Vec2 reportedM = robot.PositionM;
    private int waypointsLeftThen;

    /// <summary>Counts the waypoints that are on their way to it, and those that it has passed since its report.</summary>
    public RobotReport Blur(RobotReport truth) => truth with
    {
        PositionM = reportedM,
        WaypointsLeft = waypointsUnheard + waypointsLeftThen,
        Halting = haltsUnheard > 0 || brakes,
    };

    public void Drive(int waypoints, Action obey)
    {
        waypointsUnheard += waypoints;
        Later(() =>
        {
            waypointsUnheard -= waypoints;
            obey();
        });
    }

    public void Halt()
    {
        haltsUnheard++;
        Later(() =>
        {
            haltsUnheard--;
            brakes = true;
            robot.Action = null;
        });
    }

    /// <summary>Obeys what has reached it, and makes the report that will be read after this step.</summary>
    public void BeginStep(double stepS)
    {
        nowS += stepS;
        while (inbox.TryPeek(out var message) && message.DueS <= nowS - stepS / 2)
            inbox.Dequeue().Obey();
        if (brakes && speedMPerS == 0)
        {
            brakes = false;
            robot.ForgetWay();
        }

        reportedM = robot.PositionM + Scatter() * NoiseM;
        waypointsLeftThen = robot.Way.Count;
    }

    public void StopDead() => speedMPerS = 0;

    /// <summary>How far it drives in a step. It slows so as to keep the next limit, and to stand at the end of its way.</summary>
    public double MetresIn(double stepS)
    {
        var ahead = robot.LimitsAhead().ToList();
        var leftM = ahead[^1].LeftM;
        var safeMPerS = ahead.Min(limit => Math.Sqrt(limit.MPerS * limit.MPerS + 2 * BrakingMPerSPerS * BrakingRoomM(limit)));
        var wantedMPerS = brakes ? 0 : Math.Min(robot.SpeedMPerS, safeMPerS);
        var beforeMPerS = speedMPerS;
        speedMPerS = Math.Clamp(wantedMPerS, speedMPerS - BrakingMPerSPerS * stepS, speedMPerS + AccelerationMPerSPerS * stepS);
        var metres = Math.Max((beforeMPerS + speedMPerS) / 2, brakes ? 0 : CreepMPerS) * stepS;
        if (metres >= leftM)
            StopDead();
        return metres;

        // It judges its speed only once in a step, so it must be down to a limit that much sooner.
        double BrakingRoomM((double LeftM, double MPerS) limit) =>
            limit.MPerS == 0 ? limit.LeftM : Math.Max(0, limit.LeftM - 2 * speedMPerS * stepS);
    }

    /// <summary>An Ornstein-Uhlenbeck process in the distance driven.</summary>
    public Vec2 Wander(Vec2 offsetM, double metres)
    {
        var kept = Math.Exp(-metres / WanderLengthM);
        return offsetM * kept + Scatter() * (WanderM * Math.Sqrt(1 - kept * kept));
    }

    private void Later(Action obey) => inbox.Enqueue((nowS + double.Lerp(ShortestLagS, LongestLagS, random.NextDouble()), obey));

    /// <summary>Two independent standard normal numbers, by Box and Muller's method.</summary>
    private Vec2 Scatter() => Vec2.FromDegrees(360 * random.NextDouble()) * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
}
