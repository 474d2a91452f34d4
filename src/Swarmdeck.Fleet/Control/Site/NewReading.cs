using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Control.Alarms;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>The first start of a site that an earlier release stored, and whose file this one makes more of.</summary>
internal static class NewReading
{
    /// <summary>
    /// Stored with a site's changes, so that they are carried over only once. Releases up to 0.1 stored none, which reads as 0.
    /// </summary>
    public const int Number = 1;

    private const int MostNamed = 10;

    /// <summary>Tells a person what has changed, and gives the lanes that are closed now.</summary>
    public static async Task<string[]> TakeOverAsync(FleetState fleet, string[] closedLanes, CancellationToken cancellation)
    {
        var drawn = fleet.Setup.Drawn;
        if (drawn.NewlyRead.Count == 0)
            return closedLanes;

        var carried = await fleet.Room.Jobs.RunHereAsync(_ => FormerClosures.Carry(closedLanes, fleet.Setup), cancellation);
        var message = $"This release reads more of the site's file than the last did: {string.Join("; ", drawn.NewlyRead)}.";
        var gone = carried.Where(closure => closure.Value.Length == 0).Select(closure => Notes.Quote(closure.Key)).ToList();
        if (gone.Count > 0)
            message += $" These closed lanes are no lanes now: {string.Join(", ", gone.Take(MostNamed))}.";

        const string Advice = "Its places, closures and tasks are kept. Look at the map and the installation's warnings.";
        fleet.Room.Raise(new Alarm(Severity.Warning, AlarmCodes.SiteReadDifferently, message, Advice));
        return [.. carried.Values.SelectMany(ids => ids).Distinct()];
    }
}
