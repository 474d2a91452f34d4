using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Arms.Tests.Control;

/// <summary>A series of two exposures, of two targets that are too close to share one.</summary>
public sealed class ExposureSeriesTests : IAsyncLifetime
{
    private static readonly NightEntry Entry = new() { FieldId = "pair", ExposureS = 60 };
    private static readonly object Night = FibreTasks.Night.Body(new() { Fields = [Entry, Entry] });

    private readonly ArmRig rig = new();

    public async ValueTask InitializeAsync()
    {
        Target[] targets = [new("first", 150.05, 30.02) { Priority = 2 }, new("second", 150.05, 30.021)];
        rig.Rehearsal.Store.Add(new Field { Id = "pair", Name = "Pair", RaDeg = 150, DecDeg = 30, Targets = targets });
        await rig.FinishAsync<ExposurePlan>(
            await rig.Rehearsal.SubmitAsync(new { type = "planExposures", fieldId = "pair", exposures = 2 }));
    }

    public ValueTask DisposeAsync() => rig.DisposeAsync();

    [Slow]
    [Theory]
    [InlineData("Exposing: Pair", 1)]
    [InlineData("Configured: Pair", 2)]
    [InlineData("Exposing: Pair", 2)]
    public async Task AnExposureThatTheWeatherBreaksOffIsTakenAgain(string cue, int occurrence)
    {
        var night = await rig.Rehearsal.SubmitAsync(Night);
        var seen = 0;
        rig.Rehearsal.Store.Written += change =>
        {
            if (change is not TaskChanged(var task) || task.Detail != cue || ++seen != occurrence)
                return;
            var pause = WireJson.ToElement(new NightAmendment(NightAction.Pause) { DurationS = 60 });
            night.AmendAsync(rig.Rehearsal.Controller.Tasks.AmendAsync(night.Info, pause, default).GetAwaiter().GetResult());
        };

        var report = await rig.FinishAsync<NightReport>(night);

        Assert.Contains("weather", report.LostS.Keys);
        Assert.Contains(",first,", TableOf("fibres-1.csv"));
        Assert.Contains(",second,", TableOf("fibres-2.csv"));
    }

    [Fact]
    public async Task ADryRunStepsThroughTheSeriesAndLeavesItWhereItWas()
    {
        var request = TaskRequest.From(WireJson.ToElement(Night), [FibreTasks.Night.Name]);
        var estimate = (await rig.Rehearsal.Controller.Tasks.PreviewAsync(request, default)).As<NightReport>();

        Assert.Contains(estimate.Fields[0].Warnings, warning => warning.Contains("exposure 1 of the 2"));
        Assert.Contains(estimate.Fields[1].Warnings, warning => warning.Contains("exposure 2 of the 2"));
        Assert.Equal("first", await ConfigureAsync());
    }

    [Fact]
    public async Task OutsideANightOnlyAnExposureOfTheFieldInPlaceMovesItOn()
    {
        Assert.Equal(("first", "first"), (await ConfigureAsync(), await ConfigureAsync()));
        await rig.RunAsync(FibreTasks.Park.Body(new()));
        await rig.ExposeAsync();
        Assert.Equal("first", await ConfigureAsync());

        await rig.ExposeAsync();
        await rig.RunAsync(FibreTasks.Tweak.Body(new()));
        await rig.ExposeAsync();
        Assert.Equal(("second", "second"), (await ConfigureAsync(), await ConfigureAsync()));
    }

    private async Task<string> ConfigureAsync() =>
        Assert.Single((await rig.RunAsync(ArmRig.Configure("pair"))).Robots, fibre => fibre.TargetId is not null).TargetId;

    private string TableOf(string name) =>
        Encoding.UTF8.GetString(rig.Rehearsal.Store.All<TaskFileWritten>().Last(file => file.Name == name).Content);
}
