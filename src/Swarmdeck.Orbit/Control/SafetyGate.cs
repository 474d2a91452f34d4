using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The last word on every move: safe until the next measurement, or replaced by the nearest velocity that is.</summary>
internal static class SafetyGate
{
    private static readonly double[] Signs = [-1, 0, 1];

    /// <summary>The sizes of the changes that are tried, as shares of the top speed.</summary>
    private static readonly double[] SpeedShares = [0.03, 0.1, 0.3, 1];

    /// <summary>From the centre of a cube to its faces, edges and corners.</summary>
    private static readonly Vec3[] Directions =
        [.. from x in Signs from y in Signs from z in Signs where (x, y, z) != (0, 0, 0) select new Vec3(x, y, z).Unit];

    /// <summary>Where no velocity is safe, this gives the one that would pass furthest from the obstacles.</summary>
    public static Vec3 Admit(Vec3 wantedMPerS, IReadOnlyList<Hazard> hazards, double keepM, double maxSpeedMPerS, double periodS)
    {
        var wanted = wantedMPerS.AtMost(maxSpeedMPerS);
        if (IsSafe(wanted))
            return wanted;

        var choices = Alternatives(wanted, maxSpeedMPerS);
        var safe = choices.FindAll(IsSafe);
        return safe.Count > 0 ? safe.MinBy(choice => choice.DistanceTo(wanted)) : choices.MaxBy(NearestEverM);

        bool IsSafe(Vec3 velocity) => hazards.All(hazard => IsSafeFrom(hazard, velocity));

        bool IsSafeFrom(Hazard hazard, Vec3 velocity)
        {
            var depthM = keepM - hazard.OffsetM.Length;
            if (depthM <= 0)
                return NearestM(hazard, velocity, periodS) >= keepM;

            // From inside the distance, the only safe way is out.
            var outwardMPerS = (velocity - hazard.VelocityMPerS).Dot(hazard.OffsetM.Unit);
            return outwardMPerS >= Math.Min(maxSpeedMPerS / 2, depthM / periodS);
        }

        double NearestEverM(Vec3 velocity) => hazards.Min(hazard => NearestM(hazard, velocity, double.MaxValue));
    }

    public static double NearestM(Hazard hazard, Vec3 velocityMPerS, double forS) =>
        hazard.OffsetM.LeastLength(velocityMPerS - hazard.VelocityMPerS, forS);

    /// <summary>Each change by itself and added to the wanted velocity, and standing still.</summary>
    private static List<Vec3> Alternatives(Vec3 wantedMPerS, double maxSpeedMPerS)
    {
        var choices = new List<Vec3>();
        foreach (var share in SpeedShares)
        {
            foreach (var direction in Directions)
            {
                var change = share * maxSpeedMPerS * direction;
                choices.Add(change);
                choices.Add((wantedMPerS + change).AtMost(maxSpeedMPerS));
            }
        }

        choices.Add(default);
        return choices;
    }
}
