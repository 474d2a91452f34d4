using System.Globalization;
using System.Text.Json;
using Swarmdeck.Orbit.Files;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Tests;

public sealed class PropagationTests(ITestOutputHelper output)
{
    [Fact]
    public void EveryRowOfValladosSetIsMatched()
    {
        var sets = ElementFile.Read(File.ReadAllText(Checkout.Shared("data/orbit/sgp4/SGP4-VER.TLE")), ignoreChecksums: true).Objects;
        var set = default(ElementSet);
        var rows = new List<(Sgp4, double, double[])>();
        var lines = File.ReadLines(Checkout.Shared("data/orbit/sgp4/tcppver.out"));
        foreach (var cells in lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)))
        {
            // The one row of 33334 is left over from the set before it, as the theory fails at once there.
            if (cells is [var id, "xx"])
                set = sets.First(one => one.NoradId == id);
            else if (set.NoradId == "33334")
                Assert.Equal(PropagationError.OutOfRange, new Sgp4(set).At(0).Error);
            else
                rows.Add((new Sgp4(set), Numbers(cells[..1])[0], Numbers(cells[1..7])));
        }

        Assert.Equal((666, 24), (rows.Count, sets.Count(one => new Sgp4(one).IsDeepSpace)));
        AssertWithinAMetre(rows);
    }

    [Fact]
    public void TheIridiumStatesAreMatched()
    {
        var sets = ElementFile.Read(File.ReadAllText(Checkout.Shared("data/orbit/debris/iridium-33-debris_2026-04.tle"))).Objects;
        AssertWithinAMetre([.. File.ReadLines(Checkout.Shared("data/orbit/debris/iridium-33-debris_2026-04.states.csv")).Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (new Sgp4(sets.Single(set => set.NoradId == cells[0])), Numbers(cells[1..2])[0], Numbers(cells[3..])))]);
    }

    [Theory]
    [InlineData(15.9, 0.001, 0.05)]
    [InlineData(16.46, 0.03, 0.0002)]
    [InlineData(15.5, 0.0005, 0.01)]
    public void WhatHasDecayedStaysDecayed(double revPerDay, double eccentricity, double bstar)
    {
        var theory = new Sgp4(
            Samples.Set with { MeanMotionRevPerDay = revPerDay, Eccentricity = eccentricity, Bstar = bstar, MeanAnomalyDeg = 180 });
        var states = Enumerable.Range(0, 1500).Select(step => theory.At(Math.Pow(1.01, step) - 1)).ToList();
        var gone = states.FindIndex(state => state.Error != PropagationError.None);
        Assert.InRange(gone, 1, 1400);
        Assert.All(states[..gone], state => Assert.InRange(state.PositionKm.Length, Earth.RadiusKm, 7000));
        Assert.All(states[gone..], state => Assert.True(state.Error != PropagationError.None && double.IsNaN(state.PositionKm.X)));
    }

    [Fact]
    public void AResonantOrbitIsTheSameWhateverWasAskedBefore()
    {
        var set = Samples.Set with { MeanMotionRevPerDay = 2.006, Eccentricity = 0.7, InclinationDeg = 63.4 };
        var asked = new Sgp4(set);
        foreach (var minutes in (double[])[50_000, -9000, 719, 30_000, -100])
        {
            Assert.InRange(asked.At(minutes).PositionKm.Length, 7000, 46_000);
            Assert.Equal(new Sgp4(set).At(minutes), asked.At(minutes));
        }
    }

    [Fact]
    public void ThePublishedLambertVectorsAreMatched()
    {
        using var file = JsonDocument.Parse(File.ReadAllText(Checkout.Shared("data/orbit/lambert_vectors.json")));
        var errors = file.RootElement.GetProperty("cases").EnumerateArray().Select(one => Solve(one).Min(arc =>
            Math.Max(arc.Departure.DistanceTo(Vector(one, "v1_refined")), arc.Arrival.DistanceTo(Vector(one, "v2_refined"))))).ToList();
        output.WriteLine($"{errors.Count} cases, worst {errors.Max():0.0e0}");
        Assert.Equal(13, errors.Count(error => error < 1e-7));
        Assert.Empty(Solve(file.RootElement.GetProperty("no_solution")[0]));

        static Vec3 Vector(JsonElement one, string key) => one.GetProperty(key).Deserialize<Vec3>();

        static IReadOnlyList<(Vec3 Departure, Vec3 Arrival)> Solve(JsonElement one) => Lambert.Solve(
            Vector(one, "r1"), Vector(one, "r2"), one.GetProperty("tof").GetDouble(), one.GetProperty("mu").GetDouble(),
            new Vec3(0, 0, one.GetProperty("prograde").GetBoolean() ? 1 : -1), one.GetProperty("revolutions").GetInt32());
    }

    [Fact]
    public void LambertRecoversTheVelocityOfAnyEllipse()
    {
        var random = new SplitMixRandom(7);
        for (var round = 0; round < 200; round++)
        {
            var from = random.Normal3(1).Unit;
            var velocity = random.Between(0.8, 1.2) * from.Perpendicular() + random.Between(-0.2, 0.2) * from;
            var revolutions = random.Below(3);
            var period = Math.Tau * Math.Pow(2 - velocity.LengthSquared, -1.5);
            var time = period * (revolutions + random.Between(0.02, 0.98));
            var (to, arriving) = Kepler.Advance(from, velocity, time, mu: 1);
            Assert.Contains(Lambert.Solve(from, to, time, mu: 1, from.Cross(velocity), revolutions),
                arc => arc.Departure.DistanceTo(velocity) < 1e-6 && arc.Arrival.DistanceTo(arriving) < 1e-6);
        }
    }

    private static double[] Numbers(string[] cells) => Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));

    private void AssertWithinAMetre(List<(Sgp4 Theory, double Minutes, double[] State)> rows)
    {
        var errors = rows.ConvertAll(row => row.Theory.At(row.Minutes) is var (_, position, velocity) && row.State is var s
            ? (Km: position.DistanceTo(new Vec3(s[0], s[1], s[2])), KmPerS: velocity.DistanceTo(new Vec3(s[3], s[4], s[5])))
            : default);
        output.WriteLine($"{rows.Count} rows, worst {1e6 * errors.Max(error => error.Km):0.000} mm");
        Assert.True(rows.Count > 100);
        Assert.All(errors, error => Assert.True(error is { Km: < 1e-3, KmPerS: < 1e-6 }, $"{error}"));
    }
}
