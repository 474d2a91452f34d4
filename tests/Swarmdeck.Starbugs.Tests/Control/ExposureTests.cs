using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.Starbugs.Drivers;

namespace Swarmdeck.Starbugs.Tests.Control;

public class ExposureTests
{
    private static readonly InstallationSpec Darkened =
        SmallPlate.Spec() with { Settings = WireJson.ToElement(new { lightsOffForExposures = true }) };

    private readonly ConcurrentQueue<DriverCommand> heard = new();

    [Fact]
    public async Task TheLightsAreOffBeforeAnExposureIsConfirmedAndTheVacuumIsStillWatched()
    {
        await using var rig = await ExposingAsync();

        Assert.Equal(Light.AllOff, heard.OfType<Light>().Last());
        await Eventually.Async(() => StateOfFirstBug(rig) == "unlit");
        rig.Inject("vacuumLoss");
        await Eventually.Async(() => rig.Alarms.Any(alarm => alarm.Code == "vacuumLoss"));
        Assert.All(heard.OfType<Light>(), light => Assert.Equal(Light.AllOff, light));
    }

    [Fact]
    public async Task AFibreThatMovedInTheDarkIsNamedAfterwards()
    {
        await using var rig = await ExposingAsync();
        var bumped = new TaskCompletionSource();
        rig.BeforeReading = () =>
        {
            if (bumped.TrySetResult())
                rig.BumpAsync("19", steps: 10);
        };
        await bumped.Task;

        await rig.Room.Interlock.EndExposureAsync();
        Expect.Configured(await rig.RunAsync(new { type = "tweak" }));

        var alarm = Assert.Single(rig.Alarms);
        Assert.Equal("movedDuringExposure", alarm.Code);
        Assert.EndsWith("no longer are: bug 19.", alarm.Message);
    }

    [Fact]
    public async Task AServerThatStartsDuringAnExposureLightsNothingUntilItEnds()
    {
        await using var rig = new Rig(Darkened) { Overhear = heard.Enqueue };
        await rig.Room.Interlock.BeginExposureAsync();

        await rig.Rehearsal.StartAsync();
        Assert.Equal([Light.AllOff], heard.Where(command => command is Light or ReadGridViews));

        await rig.Room.Interlock.EndExposureAsync();
        Expect.Configured(await rig.ConfigureAsync(SmallPlate.Field(1)));
    }

    [Fact]
    public async Task ANightDarkensForEachExposureAndFindsNothingAmiss()
    {
        await using var rig = new Rig(Darkened) { Overhear = heard.Enqueue };
        Field[] fields = [SmallPlate.Field(1), SmallPlate.Field(2)];
        Array.ForEach(fields, rig.Rehearsal.Store.Add);

        var night = await rig.Rehearsal.RunAsync(
            FibreTasks.Night.Body(new() { Fields = [.. fields.Select(field => new NightEntry { FieldId = field.Id, ExposureS = 60 })] }));

        Assert.Equal(2, FibreTasks.Night.ResultOf(night).FieldsDone);
        Assert.Equal(2, heard.Count(command => Light.AllOff.Equals(command)));
        Assert.Empty(rig.Alarms);
    }

    private static string StateOfFirstBug(Rig rig)
    {
        var (scene, frame) = rig.Room.View.Newest;
        return scene.Unpack(frame, 0).State;
    }

    private async Task<Rig> ExposingAsync()
    {
        var rig = new Rig(Darkened);
        await rig.ConfigureAsync(SmallPlate.Field(1, count: 300));
        rig.Overhear = heard.Enqueue;
        await rig.Room.Interlock.BeginExposureAsync();
        await rig.Rehearsal.Controller.ReadyForExposureAsync();
        return rig;
    }
}
