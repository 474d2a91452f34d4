using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Planning.Campaigns;

/// <summary>
/// Finds where two orbits come within a distance. Objects can meet only where their planes cross, so only while both are about equally far
/// round from that line. That difference changes slowly, and most of the time can be skipped on the mean elements alone.
/// </summary>
internal static class PassScreen
{
    /// <summary>More than SGP4's periodic terms can move two objects towards each other.</summary>
    private const double PeriodicKm = 40;

    /// <summary>The distance has two minima in a revolution, and this many samples bracket each.</summary>
    private const int SamplesPerRevolution = 8;

    /// <summary>Drag changes the orbits by which a skip was judged, so they are looked at again at least this often.</summary>
    private const double LongestSkipS = MissionLimits.DayS;

    /// <summary>The search for the nearest point ends once a step moves it by this share of the distance, or after so many.</summary>
    private const double SettledShare = 1e-3;

    private const int MostRounds = 20;

    public static IEnumerable<(double TimeS, double MissKm, double SpeedKmPerS)> Passes(
        TrackedOrbit collector, TrackedOrbit other, double fromS, double toS, double withinKm)
    {
        double? closingAtS = null;
        var timeS = fromS;
        while (collector.MeanAt(timeS) is { } own && other.MeanAt(timeS) is { } theirs)
        {
            var stepS = own.PeriodS / SamplesPerRevolution;
            var clearS = ClearForS(collector.Theory, own, other.Theory, theirs, withinKm + PeriodicKm);
            if (clearS > stepS && closingAtS is null)
            {
                stepS = clearS;
            }
            else
            {
                var (apart, velocity) = Relative(collector, other, timeS);
                var closing = apart.Dot(velocity) < 0;
                if (!closing && closingAtS is { } beforeS)
                {
                    var pass = Nearest(collector, other, beforeS, timeS);
                    if (pass.MissKm < withinKm)
                        yield return pass;
                }

                closingAtS = closing && clearS <= stepS ? timeS : null;
            }

            if (timeS >= toS)
                break;
            timeS = Math.Min(toS, timeS + stepS);
        }
    }

    /// <summary>A time for which the two are sure to stay further apart than a distance.</summary>
    private static double ClearForS(Sgp4 collector, MeanOrbit own, Sgp4 other, MeanOrbit theirs, double distanceKm)
    {
        if (Math.Max(own.PerigeeKm - theirs.ApogeeKm, theirs.PerigeeKm - own.ApogeeKm) > distanceKm)
            return LongestSkipS;

        // A deep-space object that dips this low is far from its mean place, and is judged by its height alone.
        if (other.IsDeepSpace)
            return Math.Min(LongestSkipS, TimeToFallS(theirs, own.ApogeeKm + distanceKm));

        // The collector's direction is turned about the line of crossing into the other plane, where the two can be compared.
        var pole = own.Pole;
        var otherPole = theirs.Pole;
        var direction = own.Direction;
        var cosHalf2 = Math.Max(1e-9, (1 + pole.Dot(otherPole)) / 2);
        var turned = direction - direction.Dot(otherPole) / (2 * cosHalf2) * (pole + otherPole);
        var gap = Math.Acos(Math.Clamp(turned.Dot(theirs.Direction), -1, 1));

        // On an ellipse the true place is within a little over 2 e of the mean one.
        var doubt = 2.2 * (own.Eccentricity + theirs.Eccentricity) + 1.1 * distanceKm / (own.PerigeeKm * Math.Sqrt(cosHalf2));
        var rate = Math.Abs(own.MotionRadPerS - theirs.MotionRadPerS) + Turning(collector) + Turning(other)
            + (Math.Abs(collector.Rates.Node) + Math.Abs(other.Rates.Node)) / Math.Sqrt(cosHalf2);
        return Math.Min(LongestSkipS, (gap - doubt) / rate);
    }

    /// <summary>Most of the time until an object next comes down to a radius that is above its perigee; 0 while it is under that.</summary>
    private static double TimeToFallS(MeanOrbit orbit, double radiusKm)
    {
        // The radius is a (1 - e cos E). The rest of the time allows for the Moon's and the Sun's pull on the mean motion.
        const double Share = 0.8;
        var eccentricAnomaly = Math.Acos(Math.Clamp((1 - radiusKm / orbit.AxisKm) / orbit.Eccentricity, -1, 1));
        var lowWithin = eccentricAnomaly - orbit.Eccentricity * Math.Sin(eccentricAnomaly);
        var anomaly = orbit.Anomaly - Math.Tau * Math.Floor(orbit.Anomaly / Math.Tau);
        return anomaly < lowWithin ? 0 : Share * Math.Max(0, Math.Tau - lowWithin - anomaly) / orbit.MotionRadPerS;
    }

    /// <summary>How much J2 can add to the rate at which an object goes round.</summary>
    private static double Turning(Sgp4 one) => Math.Abs(one.Rates.Perigee) + Math.Abs(one.Rates.Anomaly - one.MotionRadPerS);

    private static (Vec3 ApartKm, Vec3 VelocityKmPerS) Relative(TrackedOrbit collector, TrackedOrbit other, double timeS)
    {
        var own = collector.At(timeS);
        var theirs = other.At(timeS);
        return (theirs.PositionKm - own.PositionKm, theirs.VelocityKmPerS - own.VelocityKmPerS);
    }

    /// <summary>Newton's method on the range rate, within a bracket that it halves whenever a step would leave it.</summary>
    private static (double TimeS, double MissKm, double SpeedKmPerS) Nearest(
        TrackedOrbit collector, TrackedOrbit other, double lowS, double highS)
    {
        var timeS = (lowS + highS) / 2;
        for (var round = 0; ; round++)
        {
            var (apart, velocity) = Relative(collector, other, timeS);
            var stepS = -apart.Dot(velocity) / velocity.LengthSquared;
            var stillMoves = Math.Abs(stepS) * velocity.Length > SettledShare * apart.Length;
            if (round == MostRounds || !stillMoves)
                return (timeS, apart.Length, velocity.Length);

            if (stepS > 0)
                lowS = timeS;
            else
                highS = timeS;
            var nextS = timeS + stepS;
            timeS = nextS > lowS && nextS < highS ? nextS : (lowS + highS) / 2;
        }
    }
}
