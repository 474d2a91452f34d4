using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Files;
using Swarmdeck.Fleet.Simulation;
using static Swarmdeck.Fleet.Tests.Layouts;

namespace Swarmdeck.Fleet.Tests;

public class DeliveryTableTests
{
    [Theory]
    [InlineData("deadline (min)\n", "30", 1800)]
    [InlineData("deadline_min\n", "30", 1800)]
    [InlineData("Due [h]\n", "0.5", 1800)]
    [InlineData("deadline in minutes\n", "30", 1800)]
    [InlineData("deadline\n,,min\n", "30", 1800)]
    [InlineData("deadline\n", "30 min", 1800)]
    [InlineData("deadline_s\n", "30", 30)]
    [InlineData("deadline\n", "30", 30)]
    public void ATimeIsInTheUnitOfItsHeading(string heading, string cell, double deadlineS)
    {
        var (requests, warnings) = DeliveryTable.Read($"pickup,delivery,{heading}dock,store,{cell}", row => row);
        Assert.Equal(deadlineS, Assert.Single(requests).DeadlineS);
        Assert.Empty(warnings);
    }

    [Fact]
    public void APointIsInTheUnitOfItsHeadingAndOnItsLevel()
    {
        var request = DeliveryTable.Read("pickup_x_mm,pickup y (cm),pickup_level,delivery\n1500,250,L2,store", row => row).Requests[0];
        Assert.Equal((new Vec2(1.5, 2.5), "L2"), (request.PickupM, request.PickupLevel));
    }

    [Fact]
    public void AnUnknownUnitIsRefused()
    {
        var error = Assert.Throws<InputException>(() => DeliveryTable.Read("pickup,delivery,deadline (shifts)\ndock,store,2", row => row));
        Assert.Equal("On line 2, the unit of the column 'deadline (shifts)' must be s, min, h or d.", error.Message);
    }

    [Fact]
    public void EveryColumnIsUsedOrNamed()
    {
        var (requests, warnings) = DeliveryTable.Read("pickup,delivery,deadline_min,prio,weight_kg\ndock,store,30,9,500", row => row);
        Assert.Equal((1800, 9), (requests[0].DeadlineS, requests[0].Priority));
        Assert.Equal("These columns are not used: 'weight_kg'.", Assert.Single(warnings));
    }

    [Fact]
    public async Task OrdersThatBeginWithAHashAreWarnedOfOrReadAndNamesMayBeInAnyCase()
    {
        const string Table = "name,pickup,delivery,robot\n#1001,DOCK,store,\n1002,dock,Store,R1\n# Late orders\n#1003,store,dock,\n";
        var layout = Collection(Line("", 0, 0, 9, 0), Point("'id': 'dock'", 0, 0), Point("'id': 'store'", 9, 0));
        await using var run = await SiteRehearsal.StartAsync(SetupOf(layout, new { robotCount = 1 }), seed: 1);

        var warnings = DeliveryTable.Read(Table, row => row).Warnings;
        Assert.Equal(2, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains("hashRows", warning));

        var request = new DeliveriesRequest { Csv = Table.Replace("# Late orders\n", ""), HashRows = "data" };
        var task = await run.SubmitAsync(FleetTasks.Deliveries, request);
        await run.AssertFinishesAsync();
        Assert.Equal(3, task.Info.Result.Value.As<DeliveriesResult>().Deliveries.Count);
    }
}
