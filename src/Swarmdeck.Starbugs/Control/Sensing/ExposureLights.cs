using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>Keeps the back-illumination off during an exposure, and checks afterwards that the fibres stayed on their targets.</summary>
internal sealed class ExposureLights(ControlRoom room, Plate plate, DriverGate gate, PlateWatch watch)
{
    /// <summary>These leave under a third of one frame's noise, which shows a fibre that is outside its tolerance.</summary>
    private const int MostFramesOfCheck = 12;

    /// <summary>Several frames of a slow camera, as the loop finishes the one in hand first.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(5);

    private readonly Signal wentDark = new();

    /// <summary>The interlock's count of exposures when the lights were last known to be off.</summary>
    private volatile int darkForExposure = -1;

    /// <summary>Whether the instrument has been told, since its link came up.</summary>
    private bool areOff;

    /// <summary>The fibres that were on target when the lights went off, until they have been checked.</summary>
    private List<Bug> placed = [];

    /// <summary>From a request's thread. Waits for the lights to be off, if the exposure needs that.</summary>
    public async Task AwaitDarkAsync()
    {
        using var patience = new CancellationTokenSource(LongestWait, room.Clock.Wall);
        for (var next = wentDark.Next; watch.MustBeDark && darkForExposure != room.Interlock.Switches.ExposuresBegun; next = wentDark.Next)
        {
            await next.WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (patience.IsCancellationRequested)
            {
                room.Raise(Alarms.LightsStayedOn);
                return;
            }
        }
    }

    /// <summary>The link was lost, and an adapter that comes back may have its lights on.</summary>
    public void Doubt() => areOff = false;

    /// <summary>Puts the lights as the interlock wants them. True while they are off.</summary>
    public async Task<bool> FollowInterlockAsync(CancellationToken cancellation)
    {
        var exposure = room.Interlock.Switches.ExposuresBegun;
        if (!watch.MustBeDark)
        {
            areOff = false;
            if (plate.IsUnlit)
                await watch.LightAsync(plate.Bugs, cancellation);
            plate.IsUnlit = false;
            return false;
        }

        if (!areOff)
            await TurnOffAsync(cancellation);
        darkForExposure = exposure;
        wentDark.Raise();
        return true;
    }

    /// <summary>Once the lights are back, tells a person of any fibre that left its target in the dark.</summary>
    public async Task CheckPlateAsync(CancellationToken cancellation)
    {
        // Bugs that were lifted have an alarm of their own.
        placed.RemoveAll(bug => bug.TargetId is null);
        for (var frame = 0; frame < MostFramesOfCheck && !placed.TrueForAll(IsOnTarget); frame++)
        {
            await watch.TickAsync(cancellation);
            if (watch.MustBeDark || !await watch.LocateAllAsync(cancellation))
                return;
        }

        var moved = placed.FindAll(bug => !(bug.ErrorUm <= plate.Instrument.Tolerance.RadiusUm));
        placed = [];
        if (moved.Count > 0)
            room.Raise(Alarms.MovedInExposure(moved));
    }

    private bool IsOnTarget(Bug bug) =>
        bug is { TargetId: not null, GoalMm: { } goalMm } && bug.IsShownWithin(plate.Instrument.Tolerance, goalMm);

    private async Task TurnOffAsync(CancellationToken cancellation)
    {
        await gate.SendAsync(Light.AllOff, cancellation);
        areOff = true;
        plate.IsUnlit = true;
        placed = [.. placed.Union(plate.Bugs.Where(bug => plate.InService(bug) && IsOnTarget(bug)))];
        foreach (var bug in plate.Bugs)
            bug.Doubt();
    }
}
