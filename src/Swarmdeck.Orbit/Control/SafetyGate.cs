using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>The last word on every move: safe until the next measurement, or replaced by the nearest velocity that is.</summary>
internal static class SafetyGate
{
    private static readonly double[] Signs = [-1, 0, 1];
    private static readonly double[] SpeedShares = [0.03, 0.1, 0.3, 1];

    private static readonly Vec3[] Directions =
        [.. from x in Signs from y in Signs from z in Signs where (x, y, z) != (0, 0, 0) select new Vec3(x, y, z).Unit];

    /// <summary>Where no velocity is safe, this gives the one that would pass furthest from the obstacles.</summary>
    public static Vec3 Admit(Vec3 wantedMPerS, IReadOnlyList<Hazard> hazards, double keepM, double maxSpeedMPerS, double periodS)
    {
        var wanted = wantedMPerS.AtMost(maxSpeedMPerS);
        if (IsSafe(wanted))
            return wanted;

        var choices = SpeedShares.SelectMany(share => Directions.Select(direction => share * maxSpeedMPerS * direction))
            .SelectMany(change => new[] { change, (wanted + change).AtMost(maxSpeedMPerS) }).Append(default).ToList();
        return choices.FindAll(IsSafe) is [_, ..] safe
            ? safe.MinBy(choice => choice.DistanceTo(wanted))
            : choices.MaxBy(choice => hazards.Min(hazard => hazard.OffsetM.LeastLength(choice - hazard.VelocityMPerS, double.MaxValue)));

        // From inside the distance, the only safe way is out.
        bool IsSafe(Vec3 velocity) => hazards.All(hazard => hazard.OffsetM.Length >= keepM
            ? NearestM(hazard, velocity, periodS) >= keepM
            : (velocity - hazard.VelocityMPerS).Dot(hazard.OffsetM.Unit)
                >= Math.Min(maxSpeedMPerS / 2, (keepM - hazard.OffsetM.Length) / periodS));
    }

    public static double NearestM(Hazard hazard, Vec3 velocityMPerS, double forS) =>
        hazard.OffsetM.LeastLength(velocityMPerS - hazard.VelocityMPerS, forS);
}
