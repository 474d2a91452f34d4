using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>An obstacle as the collector has it.</summary>
/// <param name="OffsetM">The thesis's D: from the obstacle to the collector.</param>
internal readonly record struct Hazard(string Id, Vec3 OffsetM, Vec3 VelocityMPerS);

/// <summary>
/// The thesis's perpendicular elastic force (section 5.3), mended. Its force is a cross product with the obstacle's velocity, which is
/// zero for an obstacle that is still or head-on. A second force, perpendicular to the relative velocity, opens the predicted miss.
/// </summary>
internal static class ElasticForce
{
    /// <summary>
    /// The miss that is aimed for, as a multiple of the distance that must be kept, so that the gate seldom has to step in.
    /// </summary>
    private const double AimShare = 1.2;

    /// <param name="wantedMPerS">The thesis's V_robot.</param>
    /// <param name="forS">How long it would be held. An obstacle beyond the goal exerts no force.</param>
    public static Vec3 Steer(
        Vec3 wantedMPerS, double forS, IReadOnlyList<Hazard> hazards, double keepM, double fieldRadiusM, double periodS)
    {
        var steered = wantedMPerS;
        foreach (var hazard in hazards)
        {
            var offsetM = hazard.OffsetM;
            var closing = wantedMPerS - hazard.VelocityMPerS;
            var nearestS = offsetM.TimeOfLeastLength(closing, forS);
            var missM = offsetM + nearestS * closing;

            // Where the goal comes before the nearest point, a wider miss would keep the collector from a goal that is safe.
            var enoughM = nearestS < forS ? AimShare * keepM : keepM;
            if (nearestS <= 0 || missM.Length >= enoughM)
                continue;

            // The push opens the miss in half of the time left. Head-on there is no side to prefer, so any will do.
            var aside = missM - missM.Dot(closing) / closing.LengthSquared * closing;
            var push = (AimShare * keepM - missM.Length) / Math.Max(nearestS / 2, periodS);
            var away = aside.Length > 1e-3 ? aside.Unit : closing.Perpendicular();
            steered += Perpendicular(hazard, wantedMPerS, fieldRadiusM) + push * away;
        }

        return steered;
    }

    /// <summary>Equations 5.1 and 5.2, divided by the field's radius to make a velocity.</summary>
    public static Vec3 Perpendicular(Hazard hazard, Vec3 wantedMPerS, double fieldRadiusM)
    {
        var depth = 1 - hazard.OffsetM.Length / fieldRadiusM;
        var force = depth is > 0 and < 1 ? (depth * hazard.OffsetM.Unit).Cross(hazard.VelocityMPerS) : default;
        return force.Dot(wantedMPerS) >= 0 ? force : -force;
    }
}
