using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Simulation;
using Swarmdeck.Sites.Model;
using static Swarmdeck.Fleet.Tests.Sites;

namespace Swarmdeck.Fleet.Tests;

/// <summary>A straight lane of 40 m leads through a zone, and a loop that is longer by twice its depth leads round it.</summary>
public sealed class DetourTests : IAsyncDisposable
{
    private SiteRehearsal run;
    private SimulatedCrew crew;

    public ValueTask DisposeAsync() => run?.DisposeAsync() ?? ValueTask.CompletedTask;

    [Theory]
    [InlineData(0, 0, 30, false)]
    [InlineData(1, 0, 5, true)]
    [InlineData(1, double.PositiveInfinity, 5, false)]
    [InlineData(1, 20, 30, true)]
    public async Task ARobotGoesRoundOnlyWhenThatIsQuickerThanWaiting(int operators, double answerS, double depthM, bool goesThrough)
    {
        await StartAsync(operators, depthM, new FleetSupervisionSettings());
        crew.Operators.ForEach(person => person.DelayS = answerS);
        await run.DeliverAsync(0, 0, 40, 0);

        await AssertDeliversAsync();
        Assert.Equal(goesThrough, crew.InZonesM > 0);
    }

    [Fact]
    public async Task WithItsOneOperatorBusyTheSecondRobotGoesRoundAndBothAreInSooner()
    {
        var tookS = new List<double>();
        foreach (var goRound in new[] { false, true })
        {
            await DisposeAsync();
            await StartAsync(operators: 1, depthM: 4, new FleetSupervisionSettings { GoRound = goRound }, Robot("r1", 2, 0));
            crew.Operators[0].DelayS = 0;
            await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "r1", AtM = new(40, 0) });
            await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "r0", AtM = new(38, 0) });
            await AssertDeliversAsync();
            tookS.Add(run.Simulator.NowS);
        }
        Assert.InRange(tookS[1], 0, tookS[0] - 10);
    }

    [Fact]
    public async Task ARobotWhoseDetourIsBlockedComesBackToWaitForAnOperator()
    {
        await StartAsync(operators: 0, depthM: 5, new FleetSupervisionSettings(), Robot("r1", 20, 5));
        await run.InjectAsync(new Fault { Type = "breakdown", RobotId = "r1" });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "r0", AtM = new(40, 0) });
        Assert.True(await crew.UntilAsync(() => run.IsActive("noOperator"), 90));

        crew.Operators.Add(new SimulatedOperator(run, "night"));
        await AssertDeliversAsync();
    }

    private async Task StartAsync(int operators, double depthM, FleetSupervisionSettings supervision, params FleetRobotSpec[] others)
    {
        Lane[] loop = [Lane(6, 0, 6, depthM), Lane(6, depthM, 34, depthM), Lane(34, depthM, 34, 0)];
        var site = Of([Lane(0, 0, 6, 0), Lane(6, 0, 34, 0), Lane(34, 0, 40, 0), .. loop]);
        var zone = new SupervisedZone("Hall", Obstacle.Box(new Vec2(8, -1), new Vec2(32, 1)).CornersM);
        var settings = new FleetSettings { Robots = [Robot("r0", 0, 0), .. others], Supervision = supervision with { Zones = [zone] } };
        run = await SiteRehearsal.StartAsync(new FleetSetup(site, settings, 0), seed: 1);
        crew = new SimulatedCrew(run, operators);
    }

    private async Task AssertDeliversAsync()
    {
        await crew.UntilAsync(() => !run.HasOpenTasks, 300);
        await run.AssertFinishesAsync(withinS: 0);
        Assert.Equal(0, crew.UnwatchedM);
    }
}
