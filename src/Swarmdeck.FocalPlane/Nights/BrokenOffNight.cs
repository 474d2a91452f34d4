using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Keeps a night's report true while a stop or a fault holds the night up, and so no <see cref="NightRun"/> does.</summary>
internal sealed class BrokenOffNight(ControlRoom room)
{
    /// <summary>Each booking reads and writes the whole report.</summary>
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(1);

    private DateTime bookedAt;

    /// <param name="fault">What has halted the installation, if anything has.</param>
    public void BookTime(Alarm? fault)
    {
        if (fault is null && room.Clock.UtcNow - bookedAt < Period)
            return;
        bookedAt = room.Clock.UtcNow;

        var begun = room.Tasks.Open.FirstOrDefault(task => task.Info is { Result: not null } info && FibreTasks.IsNight(info));
        if (begun is not null)
            new NightJournal(begun, room).Wait(fault);
    }
}
