using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Simulation;

/// <summary>A simulated camera as a driver answers for it: with whole frames, or only with their spots. Not thread-safe.</summary>
public sealed class SimulatedMetrology(MetrologyCameraSpec spec, DriverSpec driver, CameraRoughness roughness)
{
    private readonly bool rendersImages = Blame.On(Blame.Driver, () =>
        Spelling.Pick("driver.metrology", driver.Metrology ?? "spots", ["spots", "image"], name => name) == "image");

    private readonly List<Spot> observed = [];
    private Spot[] spots = [];

    public SimulatedCamera Camera { get; } = new(spec, driver.Seed, roughness);

    /// <summary>Whether its frames have a fixed pattern that only a dark frame takes out.</summary>
    public bool NeedsDarkFrame => rendersImages && roughness.HotClumps > 0;

    /// <summary>One frame of some lights, valid until the next call.</summary>
    public CameraFrame Expose(ReadOnlySpan<Vec2> lightsMm)
    {
        if (rendersImages)
            return new CameraFrame { Image = Camera.Render(lightsMm) };

        Camera.Observe(lightsMm, observed);
        if (spots.Length < observed.Count)
            spots = new Spot[observed.Count];
        observed.CopyTo(spots);
        return new CameraFrame { Spots = spots.AsMemory(0, observed.Count) };
    }
}
