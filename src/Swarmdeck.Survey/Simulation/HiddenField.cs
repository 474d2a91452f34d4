using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>The field that a simulated rover senses, with its leaks drawn as in the paper's section 2.5.</summary>
internal sealed class HiddenField
{
    /// <summary>At hitting the floor with a random point of its bounds, before a site is taken instead.</summary>
    private const int MostTries = 1000;

    private readonly Place place;
    private readonly SurveySimulationSettings settings;

    public HiddenField(Worksite site, int seed)
    {
        place = site.Place;
        settings = site.Settings.Simulation;

        // The first numbers of generators with neighbouring seeds are alike, so the seed is stirred first.
        var random = new Random((int)(unchecked((ulong)seed * 0x9E3779B97F4A7C15) >> 33));
        var onSeams = (settings.OnSeams ?? seed % 2 == 0) && place.SeamsM.Count > 0;
        Leaks = settings.Leaks ?? [.. Enumerable.Range(0, settings.LeakCount).Select(_ => Draw(random, onSeams))];
        Spare = Draw(random, onSeams);
    }

    public IReadOnlyList<SurveyHotSpot> Leaks { get; }

    /// <summary>The leak that a fault opens.</summary>
    public SurveyHotSpot Spare { get; }

    public double At(Vec2 pointM) => settings.Ambient + Leaks.Sum(leak => leak.RiseAt(pointM));

    private SurveyHotSpot Draw(Random random, bool onSeam) => new()
    {
        AtM = onSeam ? OnSeam(random) : Anywhere(random),
        SpreadM = new Vec2(DrawSpreadM(random), DrawSpreadM(random)),
    };

    /// <summary>It is the variance that the paper draws evenly.</summary>
    private double DrawSpreadM(Random random)
    {
        var variance = double.Lerp(Math.Pow(settings.SmallestSpreadM, 2), Math.Pow(settings.LargestSpreadM, 2), random.NextDouble());
        return Math.Sqrt(variance);
    }

    private Vec2 OnSeam(Random random)
    {
        var seams = place.SeamsM.SelectMany(Polyline.Segments).ToArray();
        var lengthsM = Array.ConvertAll(seams, one => one.From.DistanceTo(one.To) + Place.ToleranceM);
        var seam = seams[Categorical.Sample(random, lengthsM)];
        return Vec2.Lerp(seam.From, seam.To, random.NextDouble());
    }

    private Vec2 Anywhere(Random random)
    {
        var siteM = place.VerticesM[place.Sites[random.Next(place.Sites.Length)]];
        if (place.Floor is not { } floor)
            return siteM;

        for (var attempt = 0; attempt < MostTries; attempt++)
        {
            var pointM = floor.Bounds.Draw(random);
            if (floor.Contains(pointM))
                return pointM;
        }

        return siteM;
    }
}
