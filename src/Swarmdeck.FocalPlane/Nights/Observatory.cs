using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.FocalPlane.Astrometry;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>The telescope, the guider and the spectrograph, as a night sees them.</summary>
internal interface IObservatory
{
    /// <summary>The telescope sets off as the fibres do.</summary>
    void BeginSlew(Field field);

    /// <summary>With the fibres placed, waits for the shutter to open.</summary>
    /// <param name="meanwhile">Called at each look at the robots.</param>
    Task AwaitShutterAsync(Action meanwhile, CancellationToken cancellation);

    /// <summary>Waits for the shutter to close. No robot can move meanwhile.</summary>
    /// <param name="meanwhile">Called at each look at the robots.</param>
    Task ExposeAsync(double exposureS, Action meanwhile, CancellationToken cancellation);
}

/// <summary>Stands in for the three systems. Its speeds are assumptions.</summary>
internal sealed class SimulatedObservatory(ControlRoom room, LoopWaiter waiter) : IObservatory
{
    private Field? pointing;
    private double arrivalS;

    public static double SlewS(Field? from, Field to)
    {
        from ??= to;
        return Overheads.SlewS(SkyVector.Towards(from.RaDeg, from.DecDeg).DegreesTo(SkyVector.Towards(to.RaDeg, to.DecDeg)));
    }

    public void BeginSlew(Field field)
    {
        arrivalS = room.Clock.NowS + SlewS(pointing, field);
        pointing = field;
    }

    public Task AwaitShutterAsync(Action meanwhile, CancellationToken cancellation) =>
        WaitAsync(Math.Max(0, arrivalS - room.Clock.NowS) + Overheads.AcquisitionS, meanwhile, cancellation);

    public async Task ExposeAsync(double exposureS, Action meanwhile, CancellationToken cancellation)
    {
        using var shutter = room.Interlock.SimulateExposure();
        await WaitAsync(exposureS, meanwhile, cancellation);
    }

    private Task WaitAsync(double durationS, Action meanwhile, CancellationToken cancellation)
    {
        return waiter.UntilAsync(EndsEarly, durationS, cancellation);

        bool EndsEarly()
        {
            meanwhile();
            return false;
        }
    }
}

/// <summary>Other people's systems, which read the night's phase and signal each exposure through REST.</summary>
internal sealed class ExternalObservatory(ControlRoom room, LoopWaiter waiter, NightJournal journal) : IObservatory
{
    /// <summary>Since the slew to the field in hand began. It may have closed again.</summary>
    public bool ShutterHasOpened => room.Interlock.Switches.ExposuresBegun > journal.ExposuresBefore;

    public void BeginSlew(Field field) => journal.ExposuresBefore = room.Interlock.Switches.ExposuresBegun;

    public Task AwaitShutterAsync(Action meanwhile, CancellationToken cancellation) =>
        WaitAsync(() => ShutterHasOpened, meanwhile, cancellation);

    public Task ExposeAsync(double exposureS, Action meanwhile, CancellationToken cancellation) =>
        WaitAsync(() => !room.Interlock.Exposing, meanwhile, cancellation);

    private Task WaitAsync(Func<bool> signalled, Action meanwhile, CancellationToken cancellation)
    {
        return waiter.UntilAsync(IsOver, double.PositiveInfinity, cancellation);

        bool IsOver()
        {
            meanwhile();
            return signalled();
        }
    }
}
