using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Remote;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.Arms.Drivers;

/// <summary>Robots on a driver that has no camera, and a camera behind the installation's adapter, as one driver.</summary>
/// <remarks>The two links fail apart: without the camera, the robots can still be read, halted and cleared.</remarks>
/// <param name="cameraAlarm">The words for a lost camera, from its link's.</param>
internal sealed class RobotsWithCamera(Driver robots, ControlRoom room, Func<string, Alarm> cameraAlarm) : Driver
{
    private readonly RemoteDriver camera = new(room.Adapter);

    public override IReadOnlyList<string> Offers => camera.Offers;

    public override async ValueTask ConnectAsync(CancellationToken cancellation)
    {
        await robots.ConnectAsync(cancellation);
        try
        {
            await camera.ConnectAsync(cancellation);
        }
        catch (DriverException)
        {
            // The first frame that is asked for will say so.
        }
    }

    public override async ValueTask<TReply> SendAsync<TReply>(DriverCommand<TReply> command, CancellationToken cancellation)
    {
        if (command is Inject && !room.Emulated)
            return await camera.SendAsync(command, cancellation);

        // A simulated camera knows where the fibres truly are, which the gateways cannot tell.
        var isForCamera = command is ReadSpots or ReadScienceSpots or ReadGridViews or ReadDarkFrame
            || (command is ReadTruth && room.Adapter.Simulated);
        if (!isForCamera)
            return await robots.SendAsync(command, cancellation);

        try
        {
            return await camera.SendAsync(command, cancellation);
        }
        catch (DriverException error)
        {
            throw new InstallationFaultException(cameraAlarm(error.Message));
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            robots.Dispose();
            camera.Dispose();
        }

        base.Dispose(disposing);
    }
}
