using System.Text.Json;
using Swarmdeck.Arms.Drivers.Can;
using Swarmdeck.Arms.Files;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.Arms;

/// <summary>The <c>settings</c> of an arms installation.</summary>
internal sealed record ArmSettings
{
    /// <summary>The keys given replace the preset's.</summary>
    public JsonElement? Telescope { get; init; }

    /// <summary>The keys given replace the preset's or the layout's.</summary>
    public JsonElement? Geometry { get; init; }

    /// <summary>Beside those of the preset or the layout.</summary>
    public IReadOnlyList<KeepOut> KeepOuts { get; init; } = [];

    /// <summary>
    /// Half the true width of a beta arm. The rest of the buffer is for error. By default it is three quarters of the buffer.
    /// </summary>
    public double? HalfWidthMm { get; init; }

    public double? ToleranceUm { get; init; }

    /// <summary>How many rounds of camera corrections may follow a move.</summary>
    public int Corrections { get; init; } = 4;

    /// <summary>A fibre without a target counts as sky this far from every source in the field.</summary>
    public double SkyClearanceArcsec { get; init; } = 5;

    public ScienceFibre ScienceFibre { get; init; }

    public CameraSpec? Camera { get; init; }

    public CameraModel CameraModel { get; init; }

    /// <summary>In place of the layout's own.</summary>
    public IReadOnlyList<Vec2>? FiducialsMm { get; init; }

    /// <summary>For the <c>can</c> driver.</summary>
    public CanSettings? Can { get; init; }

    public void Validate()
    {
        Require.InRange(ToleranceUm ?? 10, 2, 2000, "settings.toleranceUm");
        Require.InRange(Corrections, 0, 20, "settings.corrections");
        Require.InRange(SkyClearanceArcsec, 0, 600, "settings.skyClearanceArcsec");
        Require.InRange(Camera?.WidthPx ?? 64, 64, 12_000, "settings.camera.widthPx");
        Require.InRange(Camera?.HeightPx ?? 64, 64, 12_000, "settings.camera.heightPx");
        Can?.Validate();
    }
}
