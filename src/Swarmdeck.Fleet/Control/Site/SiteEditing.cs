using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Storing;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Editing;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>
/// Edits a site while its robots drive. The edited site is laid out on the caller's thread, which may take seconds. The loop then swaps it
/// in between two turns: it refuses what would strand a task or trap a robot, halts the robots that are disturbed, and tells every phase.
/// </summary>
/// <param name="takeNewSite">Tells every phase.</param>
internal sealed class SiteEditing(FleetState fleet, SiteChanges changes, TaskNeeds needs, Action takeNewSite) : ISiteCalls
{
    /// <summary>A robot that has lost its lane keeps others from the nodes this near its way, as one that has strayed does.</summary>
    private const double ShadowInSeparations = 1.5;

    public SiteDrawing Describe() => SiteDrawings.Of(fleet.Setup);

    public byte[] Export() => JsonSerializer.SerializeToUtf8Bytes(SiteDrawings.ToGeoJson(SiteDrawings.WholeOf(fleet.Setup)));

    public async Task<SiteEditResult> PreviewAsync(SiteEdit edit, CancellationToken cancellation)
    {
        var draft = LayOut(edit);
        var sight = await fleet.AskAsync(() => Look(draft), cancellation);
        var (swap, disturbed) = Judge(draft, sight);
        return ResultOf(draft, swap, disturbed, sight);
    }

    public async Task<(SiteEditResult Result, Task Stored)> EditAsync(SiteEdit edit, CancellationToken cancellation)
    {
        var draft = LayOut(edit);
        var isAwaited = 1;
        try
        {
            var (swap, disturbed, sight, stored) = await fleet.AskAsync(SwapIn, CancellationToken.None);
            return (ResultOf(draft, swap, disturbed, sight), stored);
        }
        finally
        {
            Volatile.Write(ref isAwaited, 0);
        }

        (SiteSwap, List<RobotOnItsWay>, Sight, Task) SwapIn()
        {
            // A loop that comes back late must not make an edit that its caller was told had failed.
            if (Volatile.Read(ref isAwaited) == 0)
                throw new OperationCanceledException();

            var sight = Look(draft);
            var (swap, disturbed) = Judge(draft, sight);
            return (swap, disturbed, sight, Take(draft, swap, disturbed));
        }
    }

    private static ConflictException Overtaken() =>
        new("Somebody else has edited the site since this revision. Read it again, and edit that.") { Option = "revision" };

    private static (SiteSwap Swap, List<RobotOnItsWay> Disturbed) Judge(Draft draft, Sight sight)
    {
        TaskNeeds.RequirePlaces(sight.Needs, draft.Setup);
        var swap = new SiteSwap(draft.Before, sight.Map, draft.Setup);
        var disturbed = swap.Disturbed(sight.Robots);
        if (disturbed.Find(swap.WouldStrand) is { } stranded)
        {
            throw new ConflictException(
                $"Robot {stranded.Spec.Id} is at {sight.Map.Site.Levels.Describe(stranded.PositionM)}, and would have no straight way to a "
                + "lane from there. Send it elsewhere, or close its lane and let it leave.");
        }
        foreach (var robot in sight.Robots)
        {
            if (swap.DoorUpon(robot) is { } door)
            {
                throw new ConflictException(
                    $"Robot {robot.Spec.Id} is in the doorway of {Notes.Quote(door.Id)}, or too near to stop. Try again when it has gone.");
            }
        }
        return (swap, disturbed);
    }

    private static SiteEditResult ResultOf(Draft draft, SiteSwap swap, List<RobotOnItsWay> disturbed, Sight sight) => new()
    {
        Revision = SiteDrawings.Of(draft.Setup).Revision,
        Summary = draft.Summary,
        HaltedRobots = [.. disturbed.Select(robot => robot.Spec.Id)],
        Warnings = TaskNeeds.WarningsOf(sight.Needs, sight.Robots, (draft.Before, sight.Map), (swap.Setup, swap.Map)),
        Findings = draft.Setup.Findings,
    };

    private Draft LayOut(SiteEdit edit)
    {
        var before = fleet.Setup;
        if (edit.Revision != SiteDrawings.Of(before).Revision)
            throw Overtaken();

        var summary = Redrawing.Summarise(edit);
        var site = new Redrawing(SiteDrawings.WholeOf(before), before.Map.Sizes.SmallestM).Apply(edit);
        var given = before.Unedited.Settings;
        var document = new EditedSite(SiteDrawings.ToGeoJson(site), given.Places, given.Supervision.Zones);
        var setup = document.Onto(before.Unedited);

        if (!setup.Map.Site.Levels.SequenceEqual(site.Levels))
            throw new InputException("The edit reaches too far beyond the building.");
        if (edit.Places.FirstOrDefault(place => setup.Map.NodeAt(setup.PlaceNamed(place.Id)) is null) is { } cutOff)
        {
            throw new InputException(
                $"No robot can reach the place {Notes.Quote(cutOff.Id)} in a straight line from a lane. Move it, or draw a lane to it.");
        }
        return new Draft(before, setup, JsonSerializer.SerializeToUtf8Bytes(document, WireJson.Options), summary);
    }

    private Sight Look(Draft draft)
    {
        if (fleet.Setup != draft.Before)
            throw Overtaken();

        var robots = fleet.Robots
            .Where(robot => robot.Held.Count > 0)
            .Select(robot => new RobotOnItsWay(robot.Spec, [.. robot.Held], robot.Report?.PositionM ?? fleet.Map.Points[robot.Held[0]]));
        return new Sight(fleet.Map, [.. robots], needs.Gather());
    }

    /// <returns>Completes when the edit is stored.</returns>
    private Task Take(Draft draft, SiteSwap swap, List<RobotOnItsWay> disturbed)
    {
        // Closures are stored apart, so at no moment between the writes is a lane open that either site has closed.
        changes.StoreWithClosed(fleet.Map.ClosedLanes.Union(swap.Map.ClosedLanes));
        var stored = fleet.Room.Store.WriteAsync(new DocumentWritten(ISiteCalls.Document, draft.Document));

        fleet.TakeNewSite(swap.Setup, swap.Map);
        foreach (var way in disturbed)
        {
            var robot = fleet.Find(way.Spec.Id)!;
            fleet.Room.Log.RobotHalted(robot.Id, "the site was edited on its way");
            fleet.Halt(robot);
            if (swap.HasLostItsGround(way))
                Shade(robot);
        }
        takeNewSite();
        return stored;
    }

    /// <summary>The roadmap no longer knows what is near the way that it may still be driving, so all around that is kept clear.</summary>
    private void Shade(FleetRobot robot)
    {
        var map = fleet.Map;
        var steps = robot.Held.Prepend(robot.Held[0]).Zip(robot.Held, map.Between).ToList();
        var around = Enumerable.Range(0, map.Points.Count)
            .Where(node => steps.Exists(step => step.DistanceTo(map.Points[node]) < ShadowInSeparations * map.SeparationM));
        robot.Shadow = [.. around.Union(robot.Shadow)];
        robot.HasLostItsLane = true;
    }

    /// <param name="Before">The setup that it was made from.</param>
    private sealed record Draft(FleetSetup Before, FleetSetup Setup, byte[] Document, string Summary);

    /// <summary>What the loop knew at one moment, for any thread.</summary>
    private sealed record Sight(Roadmap Map, List<RobotOnItsWay> Robots, List<TaskNeed> Needs);
}
