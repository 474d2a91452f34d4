using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Tests;

/// <summary>One mission of a published solution to ESA's ninth trajectory competition.</summary>
internal sealed record Gtoc9Mission(ElementCatalogue Catalogue, CampaignOptions Options, double PeerMPerS, string[] PeerOrder);

/// <summary>The competition's objects and rules.</summary>
internal static class Gtoc9
{
    private static readonly DateTime Mjd2000 = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>All the objects, one mission after another within days 23,467 to 26,419, each with up to 5,000 kg of propellant.</summary>
    public static CampaignOptions Rules { get; } = new()
    {
        Capacity = 25,
        DurationDays = 730,
        MaxGapDays = 30,
        Start = Mjd2000.AddDays(23_467),
        Craft = new CampaignCraft { MaxPropellantKg = 5000 },
        Split = new CampaignSplit { WindowDays = 26_419 - 23_467, PauseDays = 30 },
    };

    public static List<Gtoc9Mission> Missions(string folder) =>
    [
        .. Rows(folder, "missions.csv").Select(cells => new Gtoc9Mission(
            ElementFile.Read(File.ReadAllText(Path.Combine(folder, $"mission-{cells[0]}.omm.csv"))),
            new CampaignOptions { Capacity = (int)Number(cells[1]), DurationDays = Number(cells[2]) },
            Number(cells[3]),
            cells[5].Split(' '))),
    ];

    /// <summary>The competition moves its orbits by J2's first-order secular rates, and these bring them to the first day.</summary>
    public static ElementCatalogue Debris(string folder) => new("gtoc9", [.. Rows(folder, "debris.csv").Select(AtStart)], []);

    private static ElementSet AtStart(string[] cells)
    {
        var row = Array.ConvertAll(cells, Number);
        var orbit = new MeanOrbit(row[2] / 1000, row[3], row[4], row[5], row[6], row[7]);
        var sinceS = (Rules.Start.Value - Mjd2000.AddDays(row[1])).TotalSeconds;
        var turn = Earth.J2 * Math.Pow(Earth.RadiusKm / (orbit.AxisKm * (1 - row[3] * row[3])), 2) * orbit.MotionRadPerS * sinceS;
        var cos = Math.Cos(orbit.Inclination);
        return new ElementSet
        {
            NoradId = $"{row[0] + 1}",
            Epoch = Rules.Start.Value,
            MeanMotionRevPerDay = 86_400 / orbit.PeriodS,
            Eccentricity = orbit.Eccentricity,
            InclinationDeg = Degrees(orbit.Inclination),
            NodeDeg = Degrees(orbit.Node - 1.5 * turn * cos),
            PerigeeDeg = Degrees(orbit.Perigee + 0.75 * turn * (5 * cos * cos - 1)),
            MeanAnomalyDeg = Degrees(orbit.Anomaly + orbit.MotionRadPerS * sinceS),
        };

        static double Degrees(double radians) => double.RadiansToDegrees(radians % Math.Tau);
    }

    private static IEnumerable<string[]> Rows(string folder, string name) =>
        File.ReadLines(Path.Combine(folder, name)).Skip(1).Select(line => line.Split(','));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
