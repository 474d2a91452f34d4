using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit.Tests;

/// <summary>An orbit installation's conditions, locks and set-up.</summary>
public sealed class ControlTests
{
    private static readonly OrbitKind Kind = new();
    private static readonly object Collect = OrbitTasks.Collect.Body(new CollectRequest());
    private static readonly Cause Lost = new("collectorLost", "collector");

    private static readonly InstallationSpec Spec = new()
    {
        Id = "test",
        Kind = "orbit",
        Settings = WireJson.ToElement(new OrbitSettings { Targets = 1, Obstacles = 0, HorizonS = 2000 }),
    };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task BeingLostIsActiveUntilTheBeaconsReturnOrTheTaskIsCancelled(bool beaconsReturn)
    {
        await using var rehearsal = new Rehearsal(Kind, Spec);
        var task = await GetLostAsync(rehearsal);

        await (beaconsReturn ? rehearsal.Controller.InjectAsync(null, default) : task.CancelAsync());

        await Eventually.Async(() => rehearsal.Store.ActiveCauses().Count == 0);
        Assert.Single(rehearsal.Store.All<AttentionRaised>(), raised => raised.Alarm.Cause == Lost);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task BeingLostOutlastsARestartOnlyIfItsTaskIsStillOpen(bool taskIsOpen)
    {
        var store = new MemoryStore();
        await using (var before = new Rehearsal(Kind, Spec, store))
            await GetLostAsync(before);

        await using var after = new Rehearsal(Kind, Spec, store);
        await SilenceBeaconsAsync(after);
        if (taskIsOpen)
            await after.SubmitAsync(Collect);
        await after.StartAsync();

        Assert.Equal(taskIsOpen, store.ActiveCauses().Contains(Lost));
        Assert.Equal(taskIsOpen ? 0 : 1, store.All<AttentionWithdrawn>().Count());
    }

    [Fact]
    public async Task DuringAnExposureACollectionWaitsAndNothingIsSent()
    {
        await using var rehearsal = new Rehearsal(Kind, Spec);
        await rehearsal.Room.Interlock.BeginExposureAsync();
        var task = await rehearsal.SubmitAsync(Collect);
        var finishing = rehearsal.FinishAsync(task);

        await Eventually.Async(() => task.Info.Detail == "Waiting for the exposure to end");
        Assert.Empty(rehearsal.Room.Commands.TakeBefore(DateTime.MaxValue));

        await rehearsal.Room.Interlock.EndExposureAsync();
        Assert.Equal(1, OrbitTasks.Collect.ResultOf(await finishing).Delivered);
        var sent = rehearsal.Room.Commands.TakeBefore(DateTime.MaxValue);
        Assert.Equal(["move", "grab", "release"], sent.Select(command => command.Name).Distinct());
    }

    [Fact]
    public async Task AfterAStopInFlightNoMoveIsSentUntilItIsResumed()
    {
        await using var rehearsal = new Rehearsal(Kind, Spec);
        var stopped = false;
        rehearsal.Store.Written += change =>
        {
            if (stopped || change is not TaskChanged { Task.Detail: "Moving to T1" })
                return;
            stopped = true;
            rehearsal.Room.Interlock.StopAsync();
            rehearsal.Room.Commands.TakeBefore(DateTime.MaxValue);
        };
        var task = await rehearsal.SubmitAsync(Collect);
        var finishing = rehearsal.FinishAsync(task);

        await Eventually.Async(() => task.Info.Detail == "Waiting for resume");
        Assert.Empty(rehearsal.Room.Commands.TakeBefore(DateTime.MaxValue));

        await rehearsal.Room.Interlock.ResumeAsync();
        Assert.Equal(1, OrbitTasks.Collect.ResultOf(await finishing).Delivered);
    }

    [Fact]
    public async Task WhatTheReaderSaysOfACatalogueComesBackForALayoutAndForATask()
    {
        var unsummed = $"{Samples.Line1[..68]}\n{Samples.Line2}\n";
        await using var rehearsal = new Rehearsal(Kind, Spec with { Layout = unsummed });
        var body = OrbitTasks.Campaign.Body(new CampaignRequest { Elements = unsummed });

        var accepted = await rehearsal.Controller.Tasks.AcceptAsync(TaskRequest.From(body, Kind.Info.TaskTypes), default);

        Assert.Contains("no checksum", Assert.Single(rehearsal.Controller.Warnings));
        Assert.Contains("no checksum", Assert.Single(accepted.Warnings));
    }

    [Fact]
    public void AnErrorInASpecCarriesItsKey()
    {
        Assert.Equal("layout", KeyOf(Spec with { Layout = "no elements" }));
        Assert.Equal("preset", KeyOf(Spec with { Preset = "sparse" }));
        Assert.Equal("driver", KeyOf(Spec with { Driver = new DriverSpec { Metrology = "image" } }));
        Assert.Equal("settings", KeyOf(Spec with { Settings = WireJson.ToElement(new OrbitSettings { Capacity = 0 }) }));
        Assert.Equal("settings", KeyOf(Spec with { Settings = WireJson.ToElement(new OrbitSettings { Targets = 201 }) }));

        static string KeyOf(InstallationSpec spec) => Assert.ThrowsAny<InputException>(() => new Rehearsal(Kind, spec)).Key;
    }

    private static Task SilenceBeaconsAsync(Rehearsal rehearsal) =>
        rehearsal.Controller.InjectAsync(new Fault { Type = CollectorSimulator.BeaconsSilent }, default);

    private static async Task<OpenTask> GetLostAsync(Rehearsal rehearsal)
    {
        await SilenceBeaconsAsync(rehearsal);
        var task = await rehearsal.SubmitAsync(Collect);
        await rehearsal.StartAsync();
        await Eventually.Async(() => rehearsal.Store.ActiveCauses().Contains(Lost));
        return task;
    }
}
