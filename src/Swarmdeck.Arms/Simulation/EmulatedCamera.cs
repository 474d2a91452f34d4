using Swarmdeck.Arms.Drivers;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.FocalPlane.Simulation;

namespace Swarmdeck.Arms.Simulation;

/// <summary>A simulated camera that looks at the robots of a <see cref="CanEmulator"/>, and moves none of them.</summary>
internal sealed class EmulatedCamera : Driver
{
    private readonly SimulatedMetrology metrology;
    private readonly ArmWorld world;
    private readonly Lock gate;
    private double lastTimeS;

    /// <param name="gate">Guards the world.</param>
    public EmulatedCamera(MetrologyCameraSpec spec, DriverSpec driver, ArmWorld world, Lock gate)
    {
        this.world = world;
        this.gate = gate;
        metrology = new SimulatedMetrology(spec, driver, CameraRoughness.Of(driver));

        Answer<ReadSpots, CameraFrame>(_ => TakeFrame(world.LightsMm));
        Answer<ReadScienceSpots, CameraFrame>(command => TakeFrame(() => world.ScienceLightsMm(command.FibreType)));
        Answer<ReadGridViews, GridViews>(_ => new GridViews { Views = metrology.Camera.GridViews(ArmSimulator.CalibrationViews) });
        Answer<ReadTruth, Truth>(_ => Guarded(world.Truth));
        if (metrology.NeedsDarkFrame)
            Answer<ReadDarkFrame, CameraFrame>(_ => metrology.Expose([]));
    }

    /// <summary>The frame is drawn outside the lock, so that the gateways answer meanwhile.</summary>
    private CameraFrame TakeFrame(Func<Vec2[]?> lights)
    {
        var timeS = Guarded(() => world.TimeS);
        metrology.Camera.Flex(timeS - lastTimeS);
        lastTimeS = timeS;
        return Guarded(lights) is { } lightsMm ? metrology.Expose(lightsMm) : new CameraFrame();
    }

    private T Guarded<T>(Func<T> read)
    {
        lock (gate)
            return read();
    }
}
