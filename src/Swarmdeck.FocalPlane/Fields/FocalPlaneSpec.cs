using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>What the shared tasks need to know of an instrument.</summary>
/// <param name="ToleranceUm">How near its target a fibre must be.</param>
/// <param name="Methods">The planning methods that a task may name.</param>
public sealed record FocalPlaneSpec(Telescope Telescope, double PlateRadiusMm, double ToleranceUm, IReadOnlyList<string> Methods)
{
    /// <summary>The least distance of a sky fibre from a source.</summary>
    public double SkyClearanceArcsec { get; init; }

    /// <summary>By robot id: its fibre's place along the spectrograph's slit, where the layout gives one.</summary>
    public IReadOnlyDictionary<string, int> Slits { get; init; } = new Dictionary<string, int>();

    /// <summary>The sorts of fibre that its robots carry, where they have names. A target that names one must get it.</summary>
    public IReadOnlyList<string> FibreTypes { get; init; } = [];

    /// <summary>Those of them that feed another spectrograph than the one which the telescope's optics and the slits describe.</summary>
    public IReadOnlyList<OtherSpectrograph> OtherSpectrographs { get; init; } = [];

    /// <summary>Null for a target of the usual one.</summary>
    internal OtherSpectrograph? SpectrographOf(Target? target) => target?.FibreType is { } type
        ? OtherSpectrographs.FirstOrDefault(other => other.FibreType.Equals(type, StringComparison.OrdinalIgnoreCase))
        : null;

    /// <summary>The methods differ from kind to kind, so a shared request cannot declare them. Null asks for the default.</summary>
    internal void CheckMethod(string? method)
    {
        if (method is not null && !Methods.Contains(method))
            throw Spelling.Unknown("method", method, Methods);
    }
}

/// <param name="WavelengthUm">For its targets that have none of their own.</param>
/// <param name="Slits">By robot id.</param>
public sealed record OtherSpectrograph(string FibreType, double WavelengthUm, IReadOnlyDictionary<string, int> Slits);
