using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Simulation;

/// <summary>A simulated camera, and the centroiding that an instrument does behind it. Not thread-safe.</summary>
/// <param name="rendersImages">Whether spots are found in whole rendered frames, or drawn straight from the camera's model.</param>
public sealed class SimulatedMetrology(MetrologyCameraSpec spec, int seed, bool rendersImages)
{
    private readonly List<Spot> observed = [];
    private SpotFinder? finder;
    private Spot[] spots = [];

    public SimulatedCamera Camera { get; } = new(spec, seed);

    /// <summary>The spots of one frame of some lights, valid until the next call.</summary>
    public ReadOnlyMemory<Spot> Expose(ReadOnlySpan<Vec2> lightsMm)
    {
        var found = rendersImages ? FindInImage(lightsMm) : DrawFromModel(lightsMm);
        if (spots.Length < found.Length)
            spots = new Spot[found.Length];
        found.CopyTo(spots);
        return spots.AsMemory(0, found.Length);
    }

    private ReadOnlySpan<Spot> FindInImage(scoped ReadOnlySpan<Vec2> lightsMm)
    {
        finder ??= new SpotFinder(spec.WidthPx, spec.HeightPx);
        return finder.Find(Camera.Render(lightsMm).Span);
    }

    private ReadOnlySpan<Spot> DrawFromModel(scoped ReadOnlySpan<Vec2> lightsMm)
    {
        Camera.Observe(lightsMm, observed);
        return CollectionsMarshal.AsSpan(observed);
    }
}
