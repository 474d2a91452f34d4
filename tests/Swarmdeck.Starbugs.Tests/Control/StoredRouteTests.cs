using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Tests.Control;

public class StoredRouteTests
{
    private static readonly Field[] Fields = [SmallPlate.Field(1), SmallPlate.Field(2), SmallPlate.Field(3)];

    [Fact]
    public async Task FieldsInThePreparedOrderUseTheRouteFromThePreviousOne()
    {
        await using var rig = await PreparedAsync();
        foreach (var field in Fields)
            AssertRoute(RouteSource.FromPrevious, await rig.ConfigureAsync(field));
    }

    [Fact]
    public async Task SkippingAFieldGoesByWayOfHome()
    {
        await using var rig = await PreparedAsync();
        await rig.ConfigureAsync(Fields[0]);

        AssertRoute(RouteSource.ViaHome, await rig.ConfigureAsync(Fields[2]));
    }

    [Theory]
    [InlineData("droppedLink", RouteSource.FromPrevious)]
    [InlineData("vacuumLoss", RouteSource.FromHome)]
    public async Task AfterAFaultTheRouteThatFitsIsTakenUp(string fault, RouteSource expected)
    {
        await using var rig = await PreparedAsync();
        await rig.ConfigureAsync(Fields[0]);
        rig.After(12, () => rig.Inject(fault, durationS: 10));

        AssertRoute(expected, await rig.ConfigureAsync(Fields[1]));
        Assert.Single(rig.Alarms);
    }

    [Fact]
    public async Task ARouteThatNoLongerFitsIsPlannedAgain()
    {
        await using var rig = await PreparedAsync();
        await rig.ConfigureAsync(Fields[0]);
        await rig.Room.Interlock.DisableAsync("19", "By hand");

        AssertRoute(RouteSource.Planned, await rig.ConfigureAsync(Fields[1]));
    }

    private static async Task<Rig> PreparedAsync()
    {
        var rig = new Rig(SmallPlate.Spec());
        Array.ForEach(Fields, rig.Rehearsal.Store.Add);
        var task = await rig.Rehearsal.RunAsync(new { type = "prepareRoutes", fieldIds = Fields.Select(field => field.Id) });
        Assert.Equal((TaskState.Succeeded, 0), (task.State, rig.Moves));
        return rig;
    }

    private static void AssertRoute(RouteSource expected, FieldResult result)
    {
        Expect.Configured(result);
        Assert.Equal(expected, result.Route);
    }
}
