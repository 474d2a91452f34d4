using System.Net;
using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Programmes.Simulation;

namespace Swarmdeck.Server.Tests;

public class ProgrammeTests(SharedServer shared)
{
    private static readonly DateTime Evening = new(2027, 5, 1, 10, 0, 0, DateTimeKind.Utc);

    [Fact]
    public async Task AProgrammeIsUploadedTiledObservedAndJudged()
    {
        var (server, id) = await shared.WithSmallPlateAsync(timeScale: 200);
        var client = server.Client;
        List<Target> targets = [.. new GeneratedSurvey(160, -30, 5, 5).Targets(100, 1), new("north", 160, 80)];
        var programme = await client.CreateProgrammeAsync(LedgerTrial.CatalogueOf(targets), new() { Name = "Deep & wide" });

        var tiling = await server.FinishAsync(
            await client.SubmitTaskAsync(id, FibreTasks.Tile, new() { ProgrammeId = programme.Id, TimeLimitS = 3, Completeness = 0.5 }));
        var next = (await client.RankNextFieldsAsync(id, programme.Id, new() { Time = Evening, Count = 2 })).Items;
        var observe = new ObserveRequest { ProgrammeId = programme.Id, ExposureS = 100, MaxFields = 2, StartTime = Evening };
        var estimate = await client.PreviewTaskAsync(id, FibreTasks.Observe, observe);
        var night = await server.FinishAsync(await client.SubmitTaskAsync(id, FibreTasks.Observe, observe));

        Assert.Contains("tiles.csv", tiling.Files);
        Assert.NotNull(next[0].Tile);
        Assert.Equal(2, estimate.FieldsDone);
        Assert.Contains("1 of the programme's 101 targets can never be observed", Assert.Single(night.Warnings));
        var tally = await LedgerTrial.TallyAsync(client, programme.Id, night.Id);
        Assert.Equal(new LedgerTally(2, (await client.GetProgrammeAsync(programme.Id)).Completed, Mismatches: 0), tally);

        var seen = (await client.GetProgrammeMapAsync(programme.Id)).Targets.First(target => target.State == TargetState.Completed);
        var judged = await client.ChangeProgrammeTargetsAsync(
            programme.Id, new() { Changes = [new() { TargetId = seen.Id, Verdict = TargetVerdict.Again }] });
        var history = (await client.GetProgrammeTargetAsync(programme.Id, seen.Id)).History;
        Assert.Equal(tally.Credits - 1, judged.Completed);
        Assert.Equal([TargetEventType.Exposed, TargetEventType.Again], history.Select(line => line.Type));
        Assert.Contains(history[0].Exposure, (await client.ListProgrammeExposuresAsync(programme.Id)).Items);

        await client.DeleteProgrammeAsync(programme.Id);
        Assert.Equal(
            HttpStatusCode.NotFound, (await Assert.ThrowsAsync<SwarmdeckException>(() => client.GetProgrammeAsync(programme.Id))).Status);
    }

    [Fact]
    public async Task WhatIsWrongWithARequestIsNamedAndNothingIsStored()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var client = server.Client;
        var programme = await client.CreateProgrammeAsync(Text("id,ra,dec\na,150,-30\nb,x,1\n"), new() { SkyFibres = SmallPlate.Bugs });
        var added = await client.AddProgrammeTargetsAsync(programme.Id, Text("id,ra,dec\nc,150,-31\n"), new() { SkyFibres = 1 });

        Assert.Contains(programme.Warnings, warning => warning.Contains("line 3"));
        Assert.Contains("skyFibres is settled", Assert.Single(added.Warnings));
        await RefusedAsync("declination", client.CreateProgrammeAsync(Text("id,ra\na,1\n"), new() { Name = "refused" }));
        await RefusedAsync(
            "science targets", client.CreateProgrammeAsync(Text("id,ra,dec,role\na,150,2,guide\n"), new() { Name = "refused" }));
        await RefusedAsync(
            "no programme 'none'", client.SubmitTaskAsync(id, FibreTasks.Observe, new() { ProgrammeId = "none", ExposureS = 1 }));
        await RefusedAsync(
            "leave none", client.SubmitTaskAsync(id, FibreTasks.Observe, new() { ProgrammeId = programme.Id, ExposureS = 1 }));
        Assert.Contains("Did you mean 'radiusDeg'",
            await (await server.Http.GetAsync($"programmes/{programme.Id}/map?radiusDg=1")).Content.ReadAsStringAsync());
        Assert.DoesNotContain((await client.ListProgrammesAsync()).Items, one => one.Name == "refused");

        static async Task RefusedAsync(string words, Task request) =>
            Assert.Contains(words, (await Assert.ThrowsAsync<SwarmdeckException>(() => request)).Message);
    }

    [Fact]
    [Slow]
    public async Task TheTileCommandWritesFieldsWithTheirProblems()
    {
        using var scratch = new ScratchFolder();
        var catalogue = scratch.Write("sky.csv", SmallPlate.Catalogue(1));

        var run = await Tool.RunAsync("tile", catalogue, "--preset", "taipan-159", "--completeness", "0.5", "--time-limit", "0");

        Assert.True(run.ExitCode == 0, run.Errors);
        var field = Assert.Single(JsonDocument.Parse(run.Output).RootElement.GetProperty("fields").EnumerateArray());
        Assert.Equal(["raDeg", "decDeg", "positionAngleDeg", "problem"], field.EnumerateObject().Select(key => key.Name));
        var robots = field.GetProperty("problem").GetProperty("robots").EnumerateArray();
        Assert.InRange(robots.Count(one => one.TryGetProperty("targetId", out _)), 30, 60);
    }

    private static MemoryStream Text(string csv) => new(Encoding.UTF8.GetBytes(csv));
}
