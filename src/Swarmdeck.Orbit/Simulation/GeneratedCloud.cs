using System.Globalization;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>The fragments of an invented breakup some years ago, for trying a campaign without a file.</summary>
internal static class GeneratedCloud
{
    public static ElementCatalogue Make(int fragments = 300, int seed = 1)
    {
        var dice = new Dice(seed, stream: 4);
        return new ElementCatalogue("generated", [.. Enumerable.Range(1, fragments).Select(number => new ElementSet
        {
            NoradId = (90_000 + number).ToString(CultureInfo.InvariantCulture),
            Name = $"GENERATED DEB {number}",
            Epoch = new DateTime(2027, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddHours(-24 * dice.Share()),
            MeanMotionRevPerDay = 14.3 + 0.2 * dice.Normal(),
            Eccentricity = 0.0005 + Math.Abs(0.004 * dice.Normal()),
            InclinationDeg = 71 + 0.1 * dice.Normal(),
            NodeDeg = dice.Between(0, 360),
            PerigeeDeg = dice.Between(0, 360),
            MeanAnomalyDeg = dice.Between(0, 360),
            Bstar = dice.Between(1e-5, 5e-4),
        })], []);
    }
}
