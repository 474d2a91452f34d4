using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Metrology;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs;

/// <summary>The <c>settings</c> of a Starbug installation.</summary>
internal sealed record StarbugSettings
{
    public Telescope Telescope { get; init; } = new();

    /// <summary>In place of the preset's or the layout's own.</summary>
    public StarbugGeometry? Geometry { get; init; }

    /// <summary>TAIPAN's is 0.3 arcsec.</summary>
    public double ToleranceUm { get; init; } = 4.5;

    /// <summary>The part of the tolerance that is set aside for the camera's own error. The rest is the paper's fine window.</summary>
    public double MetrologyErrorUm { get; init; } = 2;

    /// <summary>Without it every bug is driven as if it were ideal.</summary>
    public bool LearnPersonalities { get; init; } = true;

    /// <summary>By default TAIPAN's sensor, with a lens that sees the whole plate.</summary>
    public CameraSpec? Camera { get; init; }

    public CameraModel CameraModel { get; init; }

    /// <summary>By default 17 in a ring around the plate.</summary>
    public IReadOnlyList<Vec2>? FiducialsMm { get; init; }

    public void Validate()
    {
        Telescope.Validate();
        Require.InRange(MetrologyErrorUm, 0, 1000, "settings.metrologyErrorUm");
        Require.InRange(ToleranceUm, MetrologyErrorUm + 2, 2000, "settings.toleranceUm");
        Require.InRange(Geometry?.MinSeparationMm ?? 20, StarbugGeometry.BodyDiameterMm + 2, 1000, "settings.geometry.minSeparationMm");
        if (FiducialsMm is { Count: var count })
            Require.InRange(count, PlateSolver.FewestFiducials, PlateSolver.MostFiducials, "The number of settings.fiducialsMm");
        Require.InRange(Camera?.WidthPx ?? 64, 64, 12_000, "settings.camera.widthPx");
        Require.InRange(Camera?.HeightPx ?? 64, 64, 12_000, "settings.camera.heightPx");
    }
}
