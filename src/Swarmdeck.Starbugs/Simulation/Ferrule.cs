using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane;

namespace Swarmdeck.Starbugs.Simulation;

/// <summary>Where one simulated bug's fibres really are, from the middle of its body, along its own axes.</summary>
internal sealed class Ferrule
{
    /// <summary>The drawing of an instrument whose settings give none: these bearings, at this distance.</summary>
    private const double DrawnRadiusMm = 2;
    private static readonly double[] DrawnBearingsDeg = [0, 105, 225];

    /// <param name="tableMm">The layout's, which the bug is then built to, but for the table's error.</param>
    public Ferrule(IReadOnlyList<Vec2>? drawnMm, IReadOnlyList<Vec2>? tableMm, Roughness roughness, Random random)
    {
        drawnMm ??= Array.ConvertAll(DrawnBearingsDeg, bearingDeg => Vec2.FromDegrees(bearingDeg) * DrawnRadiusMm);
        ScienceMm = Error(roughness.ScienceUm);
        TableMm = [.. tableMm ?? drawnMm.Select(fibre => fibre + Error(roughness.TripletUm) - ScienceMm)];
        MetrologyMm = Array.ConvertAll(TableMm, fibre => ScienceMm + fibre + Error(roughness.LabUm));

        Vec2 Error(double sigmaUm) => Gaussian.Scatter(random) * (sigmaUm / 1000);
    }

    public Vec2 ScienceMm { get; }

    public Vec2[] MetrologyMm { get; }

    /// <summary>What the laboratory measured: the metrology fibres from the science fibre.</summary>
    public Vec2[] TableMm { get; }
}
