using Swarmdeck.Contracts;

namespace Swarmdeck.FocalPlane.Metrology.Budget;

/// <summary>
/// What the fiducials show of the camera. Their scatter about their own means is its noise, and those means are what the calibration,
/// or their survey, has wrong. Figures are standard deviations along one axis.
/// </summary>
internal sealed class FiducialRecord(int fiducials)
{
    /// <summary>With 17 fiducials this many frames give the noise to 5%.</summary>
    public const int FramesToKnowNoise = 8;

    // In frames. A mean is kept for longer than any fibre's, so that it is the surer. The noise is quick to follow the air.
    private const int MeanMemory = 2 * Uncertainty.MostFrames;
    private const int NoiseMemory = 16;

    /// <summary>Keeps the persistence finite. At this, a whole average is worth less than one frame.</summary>
    private const double MostCorrelation = 0.95;

    // By fiducial.
    private readonly Vec2[] meansMm = new Vec2[fiducials];
    private readonly Vec2?[] lastSurprisesMm = new Vec2?[fiducials];
    private readonly int[] counts = new int[fiducials];

    // Squares, in mm² along one axis: of a miss less its mean, over a short time and a long, and of that times the one before.
    private readonly RunningMean scatter = new(NoiseMemory);
    private readonly RunningMean longScatter = new(MeanMemory);
    private readonly RunningMean succession = new(MeanMemory);

    public int Frames { get; private set; }

    /// <summary>Of one spot in one frame, with the air.</summary>
    public double NoiseUm { get; private set; }

    /// <summary>What stays in every frame.</summary>
    public double BiasUm { get; private set; }

    /// <inheritdoc cref="Uncertainty.Persistence"/>
    public double Persistence { get; private set; } = 1;

    public void Forget()
    {
        Frames = 0;
        Array.Clear(counts);
        Array.Clear(lastSurprisesMm);
        scatter.Forget();
        longScatter.Forget();
        succession.Forget();
    }

    public void Add(ReadOnlySpan<Vec2?> missesMm, int used)
    {
        Frames++;
        TakeIn(missesMm);

        // The pose's parameters take up as many of the fiducials' coordinates.
        var unfitted = 2.0 * used / (2 * used - PlatePose.Parameters);

        // For noise that keeps a share r from frame to frame, a long mean scatters as if every (1 + r) / (1 - r) frames were one.
        var correlation = longScatter.Value > 0 ? Math.Clamp(succession.Value / longScatter.Value, 0, MostCorrelation) : 0;
        Persistence = (1 + correlation) / (1 - correlation);

        var meanSquare = 0.0;
        var noiseInMeans = 0.0;
        for (var k = 0; k < fiducials; k++)
        {
            if (missesMm[k] is null)
                continue;

            // A mean that forgets is as steady as a plain one of twice its memory.
            meanSquare += meansMm[k].LengthSquared / (2 * used);
            noiseInMeans += scatter.Value / (counts[k] < MeanMemory ? counts[k] : 2 * MeanMemory) / used;
        }

        // One frame cannot tell noise from bias, so it counts as both.
        var knowsScatter = scatter.Weight > 0;
        NoiseUm = 1000 * Math.Sqrt(unfitted * (knowsScatter ? scatter.Value : meanSquare));
        BiasUm = 1000 * Math.Sqrt(unfitted * Math.Max(0, meanSquare - (knowsScatter ? noiseInMeans : 0)));
    }

    private void TakeIn(ReadOnlySpan<Vec2?> missesMm)
    {
        var squares = 0.0;
        var products = 0.0;
        var compared = 0;
        for (var k = 0; k < fiducials; k++)
        {
            if (missesMm[k] is not { } missMm)
                continue;

            var surpriseMm = missMm - meansMm[k];
            if (counts[k] > 0)
            {
                // A mean of n has its own noise, which makes a surprise (n + 1) / n times as large in the square.
                var scaledMm = surpriseMm * Math.Sqrt(counts[k] / (counts[k] + 1.0));
                squares += scaledMm.LengthSquared / 2;
                products += scaledMm.Dot(lastSurprisesMm[k] ?? default) / 2;
                lastSurprisesMm[k] = scaledMm;
                compared++;
            }

            counts[k] = Math.Min(counts[k] + 1, MeanMemory);
            meansMm[k] += surpriseMm / counts[k];
        }

        if (compared == 0)
            return;
        scatter.Add(squares / compared);
        longScatter.Add(squares / compared);
        succession.Add(products / compared);
    }
}
