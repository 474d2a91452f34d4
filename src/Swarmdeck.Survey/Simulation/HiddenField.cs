using MathNet.Numerics.Distributions;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Simulation;

/// <summary>
/// The field that a simulated rover senses. Its leaks are drawn as in the paper's section 2.5 or, in the rough profile, in many shapes and
/// sizes on a background that slopes. All the rough profile's numbers are assumptions.
/// </summary>
internal sealed class HiddenField
{
    /// <summary>At hitting the floor with a random point of its bounds, before a site is taken instead.</summary>
    private const int MostTries = 1000;

    // A rough leak's narrow spread runs from this share of the least set to this share of the greatest, and its rise between the next two.
    private const double LeastSpreadShare = 0.2;
    private const double MostSpreadShare = 1.5;
    private const double WeakestRise = 20;
    private const double StrongestRise = 200;

    // The background rises across the place by between these many times the noise, and bows by the last.
    private const double LeastSlopeStds = 4;
    private const double MostSlopeStds = 16;
    private const double BowStds = 2;

    private readonly Place place;
    private readonly SurveySimulationSettings settings;
    private readonly Vec2 middleM;
    private readonly Vec2 slopePerM;
    private readonly double bowPerM2;

    public HiddenField(Worksite site, int seed, string? profile = null)
    {
        place = site.Place;
        settings = site.Settings.Simulation;

        // The first numbers of generators with neighbouring seeds are alike, so the seed is stirred first.
        var random = new Random((int)(unchecked((ulong)seed * 0x9E3779B97F4A7C15) >> 33));
        var onSeams = (settings.OnSeams ?? seed % 2 == 0) && place.SeamsM.Count > 0;
        var isRough = profile == DriverSpec.Rough;
        var drawn = Enumerable.Range(0, settings.LeakCount).SelectMany(_ => isRough ? DrawRough(random, onSeams) : [Draw(random, onSeams)]);
        Leaks = settings.Leaks ?? [.. drawn];
        Spare = Draw(random, onSeams);
        if (!isRough)
            return;

        var widthM = Math.Max(place.Bounds.LongerSide, place.SpacingM);
        var riseAcross = site.Settings.NoiseStd * double.Lerp(LeastSlopeStds, MostSlopeStds, random.NextDouble());
        middleM = Vec2.Lerp(place.Bounds.Low, place.Bounds.High, 0.5);
        slopePerM = Vec2.FromDegrees(360 * random.NextDouble()) * (riseAcross / widthM);
        bowPerM2 = site.Settings.NoiseStd * double.Lerp(-BowStds, BowStds, random.NextDouble()) / Math.Pow(widthM / 2, 2);
    }

    public IReadOnlyList<SurveyHotSpot> Leaks { get; }

    /// <summary>The leak that a fault opens.</summary>
    public SurveyHotSpot Spare { get; }

    public double At(Vec2 pointM)
    {
        var offsetM = pointM - middleM;
        return settings.Ambient + slopePerM.Dot(offsetM) + bowPerM2 * offsetM.LengthSquared + Leaks.Sum(leak => leak.RiseAt(pointM));
    }

    /// <summary>Even in the logarithm.</summary>
    private static double Between(double least, double most, Random random) => least * Math.Pow(most / least, random.NextDouble());

    /// <summary>A bell, a sharp peak, a pool, a plume along a seam or two bells that overlap, each as often.</summary>
    private SurveyHotSpot[] DrawRough(Random random, bool onSeam)
    {
        var spreadM = Between(LeastSpreadShare * settings.SmallestSpreadM, MostSpreadShare * settings.LargestSpreadM, random);
        var bell = new SurveyHotSpot
        {
            AtM = onSeam ? OnSeam(random).AtM : Anywhere(random),
            SpreadM = new Vec2(Between(1, 1.5, random), 1) * spreadM,
            AngleDeg = 180 * random.NextDouble(),
            Rise = Between(WeakestRise, StrongestRise, random),
        };
        return random.Next(5) switch
        {
            0 => [bell with { Falloff = 1 }],
            1 => [bell with { Falloff = 3 }],
            2 => [Plume(bell, random)],
            3 => Pair(bell, random),
            _ => [bell],
        };
    }

    /// <summary>Three to eight times as long as it is wide.</summary>
    private SurveyHotSpot Plume(SurveyHotSpot bell, Random random)
    {
        var plume = bell with { SpreadM = new Vec2(Between(3, 8, random), 1) * bell.SpreadM.Y };
        if (place.SeamsM.Count == 0)
            return plume;

        var (atM, (fromM, toM)) = OnSeam(random);
        return plume with { AtM = atM, AngleDeg = double.RadiansToDegrees(Math.Atan2(toM.Y - fromM.Y, toM.X - fromM.X)) };
    }

    /// <summary>The second is weaker, and one to three spreads away. It is left out if that is off the floor.</summary>
    private SurveyHotSpot[] Pair(SurveyHotSpot bell, Random random)
    {
        var atM = bell.AtM + Vec2.FromDegrees(360 * random.NextDouble()) * (Between(1, 3, random) * bell.SpreadM.Y);
        var second = bell with { AtM = atM, Rise = Between(0.4, 1, random) * bell.Rise };
        return place.Floor?.Contains(atM) == false ? [bell] : [bell, second];
    }

    private SurveyHotSpot Draw(Random random, bool onSeam) => new()
    {
        AtM = onSeam ? OnSeam(random).AtM : Anywhere(random),
        SpreadM = new Vec2(DrawSpreadM(random), DrawSpreadM(random)),
    };

    private double DrawSpreadM(Random random)
    {
        if (settings.EvenInSpread)
            return double.Lerp(settings.SmallestSpreadM, settings.LargestSpreadM, random.NextDouble());

        var variance = double.Lerp(Math.Pow(settings.SmallestSpreadM, 2), Math.Pow(settings.LargestSpreadM, 2), random.NextDouble());
        return Math.Sqrt(variance);
    }

    private (Vec2 AtM, Segment Seam) OnSeam(Random random)
    {
        var seams = place.SeamsM.SelectMany(Polyline.Segments).ToArray();
        var lengthsM = Array.ConvertAll(seams, one => one.From.DistanceTo(one.To) + Place.ToleranceM);
        var seam = seams[Categorical.Sample(random, lengthsM)];
        return (Vec2.Lerp(seam.From, seam.To, random.NextDouble()), seam);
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
