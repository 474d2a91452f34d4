using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Simulation;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class SiteCheckTests
{
    /// <summary>A hall and a room, with an opening of 0.85 m between them.</summary>
    private static readonly string[] Rooms =
    [
        Box("'role': 'floor'", 0, 0, 20, 8),
        Box("'role': 'obstacle'", 13, 0, 13.2, 3.575),
        Box("'role': 'obstacle'", 13, 4.425, 13.2, 8),
        Point("'id': 'hall', 'role': 'charger'", 3, 4),
        Point("'id': 'room', 'role': 'station'", 17, 1),
    ];

    [Fact]
    public async Task AnOpeningThatGetsNoLaneIsNamedWithItsWidthThenAndLater()
    {
        var setup = SetupOf(Collection(Rooms), new { robotCount = 1 });
        Assert.Equal([SiteFindingCode.NarrowDoor, SiteFindingCode.Unreachable], setup.Findings.Select(finding => finding.Code));
        Assert.Contains("is 0.85 m wide, and a lane needs 0.9 m", setup.Warnings[0]);
        AssertNear(new(13.1, 4), setup.Findings[0].AtM.Value, withinM: 0.15);

        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        Assert.Contains("0.85 m wide", await run.RefusalAsync("delivery", """{"pickup": "hall", "delivery": "room"}"""));
        Assert.Empty(SetupOf(Collection(Rooms), new { robotRadiusM = 0.3 }).Findings);
    }

    [Fact]
    public void ARoomWithNoOpeningIsNamed()
    {
        var setup = SetupOf(Collection([.. Rooms, Line("'role': 'wall'", 13.1, 3, 13.1, 5)]));
        Assert.InRange(Assert.Single(setup.Found(SiteFindingCode.Disconnected)).AtM.Value.X, 14, 19);
        Assert.Empty(setup.Found(SiteFindingCode.NarrowDoor));
    }

    [Fact]
    public void PlacesOnOneWayStubsAndIslandsAreNamedAndRobotsStartInTheMainPart()
    {
        var setup = SetupOf(Collection(
            Line("", 0, 0, 20, 0),
            Line("'oneWay': true", 20, 0, 20, 5),
            Line("'oneWay': true", 0, 5, 0, 0),
            Line("'id': 'island'", 50, 0, 60, 0),
            Point("'id': 'west', 'role': 'station'", 0, 0),
            Point("'id': 'east', 'role': 'station'", 20, 0),
            Point("'id': 'sink', 'role': 'charger'", 20, 5),
            Point("'id': 'source', 'role': 'station'", 0, 5),
            Point("'id': 'far', 'role': 'parking'", 60, 0)));

        (SiteFindingCode, string)[] expected =
        [
            (SiteFindingCode.Disconnected, "island"),
            (SiteFindingCode.NoWayOut, "sink"),
            (SiteFindingCode.Unreachable, "source"),
            (SiteFindingCode.Unreachable, "far"),
            (SiteFindingCode.NoCharger, null),
        ];
        Assert.Equal(expected, setup.Findings.Select(finding => (finding.Code, finding.Subject)));
        Assert.All(setup.Robots, robot => Assert.InRange(robot.StartM.Value.X, 0, 20));
    }

    [Fact]
    public void PlacesThatOnlySomeRobotsFitTheWayToAreNamed()
    {
        FleetRobotSpec[] robots = [new() { Id = "small", RadiusM = 0.25 }, new() { Id = "large", RadiusM = 0.6 }];
        var warnings = SetupOf(Collection([.. Rooms, Point("'id': 'desk', 'role': 'station'", 8, 4)]), new { robots }).Warnings;
        Assert.Equal("Robots like large do not fit, or may not use, the ways to these places: 'room'.", Assert.Single(warnings));
    }

    [Fact]
    public void APlaceInTheSettingsThatIsOffTheSiteIsRefused()
    {
        var settings = new { places = new[] { new SitePlace("typo", new(300, 4)) } };
        Assert.Contains("'typo'", RefusalOf(Collection(Rooms), settings));
    }

    [Theory]
    [InlineData("t-junction", null)]
    [InlineData("narrow-door", "0.85 m wide")]
    public void TheSitesThatWereCutInTwoAreJoinedOrSayWhy(string name, string? why)
    {
        var findings = Shared($"cases/fleet/{name}.geojson").Findings.Where(finding => finding.Code != SiteFindingCode.NoCharger);
        Assert.Equal(why is null ? [] : [true], findings.Select(finding => finding.Message.Contains(why)));
    }

    [Fact]
    public async Task NoRobotFollowsAnotherIntoAOneWayTurnThatNeitherCouldThenLeave()
    {
        var loop = Line("'oneWay': true", 0, 8, 0, 1, 0, 0, 2, 2, 8, 2, 8, 8, 0, 8);
        var setup = SetupOf(Collection(loop), new { robots = new[] { Sites.Robot("first", 0, 4), Sites.Robot("second", 0, 6) } });
        await using var run = await SiteRehearsal.StartAsync(setup, seed: 1);
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "first", AtM = new(0, 0), StayS = 20 });
        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "second", AtM = new(0, 1) });
        await run.PassAsync(30);

        await run.SubmitAsync(FleetTasks.GoTo, new GoToRequest { RobotId = "first", AtM = new(8, 8) });
        await run.AssertFinishesAsync(withinS: 200);
    }

    [Slow]
    [Theory]
    [InlineData("office.building.yaml")]
    [InlineData("kit.lif.json")]
    [InlineData("Demo-01.xml")]
    public async Task RobotsDeliverBetweenThePlacesOfOtherPeoplesSites(string name)
    {
        var trial = await SiteTrial.RunAsync(Shared($"fleet/sites/{name}"), deliveries: 8, seed: 1);
        Assert.True(trial.Passed, $"{trial} {string.Join(' ', trial.Remarks)}");
    }
}
