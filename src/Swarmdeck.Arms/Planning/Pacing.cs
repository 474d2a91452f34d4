using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Planning;

/// <summary>Slows a whole plan evenly until it keeps to the acceleration limit. That alters no path and no clearance.</summary>
internal static class Pacing
{
    /// <summary>Each try is this much slower than the last, which is the most that can be lost.</summary>
    private const double Slowing = 1.005;

    /// <summary>A change that is just at the limit could be over it in another program's rounding.</summary>
    private const double MostShare = 1 - 1e-9;

    /// <param name="clocks">Every time in the tracks is a multiple of so many of <see cref="ArmPlanners.ClockS"/>.</param>
    public static List<Track> WithinAcceleration(IReadOnlyList<Track> tracks, long clocks, ArmGeometry geometry)
    {
        var limitDegPerS = geometry.MostSpeedChange();
        var slowerClocks = clocks;
        foreach (var track in tracks)
        {
            while (SpeedChanges.WorstShare(Slowed(track).Points, limitDegPerS) > MostShare)
                slowerClocks = (long)Math.Ceiling(slowerClocks * Slowing);
        }

        return [.. tracks.Select(Slowed)];

        Track Slowed(Track track) => slowerClocks == clocks ? track : track with { Points = [.. track.Points.Select(Later)] };

        double[] Later(double[] point)
        {
            var multiples = Math.Round(point[0] / (clocks * ArmPlanners.ClockS));
            return Joints.Of(point).At(ArmPlanners.Seconds(multiples * slowerClocks));
        }
    }
}
