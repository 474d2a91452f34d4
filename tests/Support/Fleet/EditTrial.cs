using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet;
using Swarmdeck.Fleet.Control;
using Swarmdeck.Fleet.Simulation;

namespace Swarmdeck.Tests;

/// <summary>
/// Random edits of a site under working robots, mostly where one is driving, with kills between them. Each is taken back after a while, so
/// every delivery must be made in the end. Collisions and doors are judged by the simulator's truth.
/// </summary>
internal sealed class EditTrial(SiteRehearsal run, Random random)
{
    private const int EditsPerKill = 10;
    private const double LongestPauseS = 20;
    private const double PatienceS = 7200;

    public int Made { get; private set; }

    public int Refused { get; private set; }

    /// <summary>Robots that an edit said it had halted.</summary>
    public int Halted { get; private set; }

    /// <summary>Robots that were driving, were not among those, and had been halted by the end of the next turn.</summary>
    public int HaltedBeside { get; private set; }

    /// <summary>Robots that were driving, and drove on.</summary>
    public int DroveOn { get; private set; }

    public int Deliveries => run.Store.Tasks.Count;

    public int Finished => run.Store.Tasks.Values.Count(task => task.State == TaskState.Succeeded);

    public int Collisions => run.Simulator.Collisions;

    public int ClosedDoorsPassed => run.Simulator.Building.ClosedDoorsPassed;

    public IEnumerable<string> Remarks =>
        run.Store.Alarms.DistinctBy(alarm => alarm.Code).Select(alarm => $"{alarm.Code}: {alarm.Message}");

    /// <summary>Makes an edit on the revision in use, in the loop's next turn.</summary>
    public static async Task<SiteEditResult> EditAsync(SiteRehearsal run, SiteEdit edit)
    {
        var editing = run.Controller.Site.EditAsync(edit with { Revision = run.Controller.Site.Describe().Revision }, default);
        await run.PassAsync(Dispatch.PeriodS);
        return (await editing).Result;
    }

    public static async Task<EditTrial> RunAsync(FleetSetup setup, int edits, int seed)
    {
        await using var run = await SiteRehearsal.StartAsync(setup, seed);
        var trial = new EditTrial(run, new Random(seed));
        await trial.RunAsync(edits);
        return trial;
    }

    private static SiteEdit Between(SiteDrawing now, SiteDrawing wanted) => new()
    {
        Revision = now.Revision,
        Lanes = [.. wanted.Lanes.ExceptBy(now.Lanes.Select(TextOf), TextOf)],
        Places = [.. wanted.Places.Except(now.Places)],
        Remove = new()
        {
            Lanes = [.. now.Lanes.Select(lane => lane.Id).Except(wanted.Lanes.Select(lane => lane.Id))],
            Doors = [.. now.Doors.Select(door => door.Id).Except(wanted.Doors.Select(door => door.Id))],
        },
    };

    private static string TextOf(SiteLane lane) => $"{WireJson.ToElement(lane)}";

    private async Task RunAsync(int edits)
    {
        var first = run.Controller.Site.Describe();
        var cutOff = first.Findings.Where(finding => finding.Code is SiteFindingCode.Unreachable or SiteFindingCode.NoWayOut);
        var places = first.Places.Select(place => place.Id).Except(cutOff.Select(finding => finding.Subject)).ToArray();
        for (var count = 1; count <= edits; count++)
        {
            while (run.Room.Tasks.Open.Count < 2 * run.Setup.Robots.Count)
            {
                random.Shuffle(places);
                await run.SubmitAsync(FleetTasks.Delivery, new DeliveryRequest { Pickup = places[0], Delivery = places[1] });
            }

            await run.PassAsync(LongestPauseS * random.NextDouble());
            await TryAsync(RandomEdit(run.Controller.Site.Describe()));
            await run.PassAsync(LongestPauseS * random.NextDouble());
            if (count % EditsPerKill == 0)
                await run.KillAsync(downS: 5 * random.NextDouble());
            while (run.Controller.Site.Describe() is var now && Between(now, first) is var back && !IsEmpty(back) && !await TryAsync(back))
                await run.PassAsync(LongestPauseS);
        }
        await run.FinishAsync(PatienceS);

        static bool IsEmpty(SiteEdit edit) => edit.Lanes.Count + edit.Places.Count + edit.Remove.Lanes.Count + edit.Remove.Doors.Count == 0;
    }

    private async Task<bool> TryAsync(SiteEdit edit)
    {
        var driving = run.Fleet.Robots.FindAll(robot => robot is { Mobile: true, Held.Count: > 1 });
        try
        {
            var halted = (await EditAsync(run, edit)).HaltedRobots;
            await run.PassAsync(Dispatch.PeriodS);
            driving.RemoveAll(robot => halted.Contains(robot.Id));
            Made++;
            Halted += halted.Count;
            HaltedBeside += driving.Count(robot => !robot.Located);
            DroveOn += driving.Count(robot => robot.Located);
            return true;
        }
        catch (InputException) when (Refused < 1000)
        {
            Refused++;
            return false;
        }
    }

    private SiteEdit RandomEdit(SiteDrawing site)
    {
        var inUse = run.Fleet.Robots.Where(robot => robot.Held.Count > 1).Select(robot => run.Fleet.Map.LinkOf(robot.Held[^2], robot.Node));
        var ids = inUse.Select(link => link?.Lane?.Id).OfType<string>().Append(site.Lanes[random.Next(site.Lanes.Count)].Id).ToList();
        var id = ids[random.Next(ids.Count)];
        var lane = site.Lanes.First(one => one.Id == id);
        var place = site.Places[random.Next(site.Places.Count)];
        var middleM = (lane.FromM + lane.ToM) / 2;
        var acrossM = new Vec2(lane.ToM.Y - lane.FromM.Y, lane.FromM.X - lane.ToM.X) / lane.FromM.DistanceTo(lane.ToM);
        var shiftM = new Vec2(random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        var edit = new SiteEdit { Revision = site.Revision };
        return random.Next(7) switch
        {
            0 => edit with { Lanes = [lane with { SpeedLimitMPerS = 0.3 }] },
            1 => edit with { Lanes = [lane with { OneWay = true, FromM = lane.ToM, ToM = lane.FromM }] },
            2 => edit with { Remove = new() { Lanes = [lane.Id] } },
            3 => edit with { Doors = [new() { Id = "trial", FromM = middleM - acrossM, ToM = middleM + acrossM, Level = lane.Level }] },
            4 => edit with { Places = [place with { PositionM = place.PositionM + shiftM }] },
            5 => edit with { Lanes = [new() { Id = "trial", FromM = middleM, ToM = middleM + acrossM * 0.6, Level = lane.Level }] },
            _ => edit with { Lanes = [.. site.Lanes.Where(Meets).Select(WithJunctionMoved)] },
        };

        bool Meets(SiteLane other) => other.Level == lane.Level && (other.FromM == lane.ToM || other.ToM == lane.ToM);

        SiteLane WithJunctionMoved(SiteLane one) => one with { FromM = Moved(one.FromM), ToM = Moved(one.ToM) };

        Vec2 Moved(Vec2 endM) => endM == lane.ToM ? endM + shiftM : endM;
    }
}
