using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>The field that a simulated rover senses, with its leaks drawn as in the paper's section 2.5.</summary>
internal sealed class HiddenField
{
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

    private SurveyHotSpot Draw(Random random, bool onSeam)
    {
        return new SurveyHotSpot { AtM = onSeam ? OnSeam(random) : Anywhere(random), SpreadM = new Vec2(Spread(), Spread()) };

        double Spread() =>
            Math.Sqrt(double.Lerp(Math.Pow(settings.SmallestSpreadM, 2), Math.Pow(settings.LargestSpreadM, 2), random.NextDouble()));
    }

    private Vec2 OnSeam(Random random)
    {
        var seams = place.SeamsM.SelectMany(Polyline.Segments).ToList();
        var seam = seams[Categorical.Sample(random, [.. seams.Select(one => one.From.DistanceTo(one.To) + Place.ToleranceM)])];
        return Vec2.Lerp(seam.From, seam.To, random.NextDouble());
    }

    private Vec2 Anywhere(Random random) => Enumerable.Range(0, place.Floor is null ? 0 : MostTries)
        .Select(_ => place.Bounds.Draw(random))
        .FirstOrDefault(point => place.Floor!.Contains(point), place.VerticesM[place.Sites[random.Next(place.Sites.Length)]]);
}
