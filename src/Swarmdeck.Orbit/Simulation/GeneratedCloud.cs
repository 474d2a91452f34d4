using System.Globalization;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Simulation;

/// <summary>The fragments of an invented breakup some years ago, for trying a campaign without a file.</summary>
internal static class GeneratedCloud
{
    public static ElementCatalogue Make(int fragments = 300, int seed = 1)
    {
        var random = new SplitMixRandom(seed, RandomStream.GeneratedCloud);
        return new ElementCatalogue("generated", [.. Enumerable.Range(1, fragments).Select(number => new ElementSet
        {
            NoradId = (90_000 + number).ToString(CultureInfo.InvariantCulture),
            Name = $"GENERATED DEB {number}",
            Epoch = new DateTime(2027, 1, 1, 0, 0, 0, DateTimeKind.Utc).AddHours(-24 * random.Share()),
            MeanMotionRevPerDay = 14.3 + 0.2 * random.Normal(),
            Eccentricity = 0.0005 + Math.Abs(0.004 * random.Normal()),
            InclinationDeg = 71 + 0.1 * random.Normal(),
            NodeDeg = random.Between(0, 360),
            PerigeeDeg = random.Between(0, 360),
            MeanAnomalyDeg = random.Between(0, 360),
            Bstar = random.Between(1e-5, 5e-4),
        })], []);
    }
}
