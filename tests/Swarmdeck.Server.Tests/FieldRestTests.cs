using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests;

public class FieldRestTests(SharedServer shared)
{
    [Fact]
    public async Task ShapleyIsConfiguredThroughRestAloneAndTheRefereeFindsNoFault()
    {
        var catalogue = Checkout.Shared("data/sky/targets/shapley-6deg.csv");
        var referee = Checkout.Shared("tools/referee.js");
        var server = await shared.GetAsync();
        await server.PostAsync("installations", new StringContent(
            """{"id": "taipan", "kind": "starbugs", "preset": "taipan-159", "driver": {"type": "simulator", "timeScale": 20, "seed": 1}}"""));
        var upload = await server.TryPostAsync("fields?name=Shapley&ra=202&dec=-31.5", new ByteArrayContent(File.ReadAllBytes(catalogue)));
        var field = await upload.Content.ReadFromJsonAsync<Field>(WireJson.Options);
        var submit = await server.TryPostAsync("installations/taipan/tasks", new { type = "configureField", fieldId = field.Id });
        var task = await server.FinishAsync(await submit.Content.ReadFromJsonAsync<TaskInfo>(WireJson.Options));

        Assert.Equal(
            (HttpStatusCode.Created, HttpStatusCode.Accepted, TaskState.Succeeded), (upload.StatusCode, submit.StatusCode, task.State));
        var result = task.Result.Value.As<FieldResult>();
        Assert.Equal(
            (150, 0), (result.Robots.Count(fibre => fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 4.5 }), result.Collisions));

        using var folder = new ScratchFolder();
        async Task<string> SaveAsync(string name) => folder.Write(name, await server.Http.GetStringAsync($"tasks/{task.Id}/files/{name}"));
        var judged = await Shell.RunAsync(Needs.Program("node"), referee, await SaveAsync("problem.json"), await SaveAsync("plan.json"));
        Assert.True(judged.ExitCode == 0, judged.Output);
        Assert.Equal(160, File.ReadAllLines(await SaveAsync("fibres.csv")).Length);
    }

    [Slow]
    [Fact]
    public async Task StopHoldsEveryBugStillAndResumeFinishesTheTask()
    {
        var (server, id) = await shared.WithSmallPlateAsync(timeScale: 4);
        var task = await server.ConfigureAsync(id, await server.UploadSmallFieldAsync(1));
        await server.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.Progress > 0.1);

        Assert.Equal(InstallationState.Stopped, (await server.PostAsync<Installation>($"installations/{id}/stop")).State);
        await server.UntilAsync<TaskInfo>($"tasks/{task.Id}", now => now.State == TaskState.Queued);
        var halted = await server.UntilAsync<Installation>(
            $"installations/{id}", now => now.Robots.All(robot => robot.Values.ContainsKey("xMm")));
        var seen = (await server.GetAsync<Frame>($"installations/{id}/frame")).Sequence;
        await server.UntilAsync<Frame>($"installations/{id}/frame", frame => frame.Sequence > seen + 3);
        var later = await server.GetAsync<Installation>($"installations/{id}");
        Assert.All(halted.Robots.Zip(later.Robots), pair => Assert.Equal(pair.First.Values["xMm"], pair.Second.Values["xMm"], 0.003));

        await server.PostAsync($"installations/{id}/resume");
        var result = (await server.FinishAsync(task)).Result.Value.As<FieldResult>();
        Assert.Equal((result.Assigned, 0), (result.OnTarget, result.Collisions));
    }

    [Fact]
    public async Task AStuckBugIsReportedByNameAndCanBeAcknowledgedAndEnabled()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        await server.PostAsync($"installations/{id}/faults", new Fault { Type = "stuckBug", RobotId = "19" });

        var task = await server.FinishAsync(await server.ConfigureAsync(id, await server.UploadSmallFieldAsync(2)));

        Assert.Equal(FibreStatus.Disabled, task.Result.Value.As<FieldResult>().Robots.Single(fibre => fibre.Id == "19").Status);
        var request = Assert.Single((await server.GetAsync<Page<AttentionRequest>>($"attention?installationId={id}")).Items);
        Assert.Equal(("stuckBug", "19", AttentionState.Open), (request.Code, request.RobotId, request.State));
        Assert.Equal(AttentionState.Acknowledged, (await server.PostAsync<AttentionRequest>($"attention/{request.Id}/acknowledge")).State);

        await server.Http.DeleteAsync($"installations/{id}/faults");
        await server.PostAsync($"installations/{id}/robots/19/enable");
        var parked = await server.FinishAsync(await server.SubmitAsync(id, new { type = "park" }));
        Assert.All(parked.Result.Value.As<FieldResult>().Robots, fibre => Assert.Equal(FibreStatus.Parked, fibre.Status));
    }

    [Fact]
    public async Task ARepeatedIdempotencyKeyGivesTheFirstResultEvenAtTheSameMoment()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var key = Guid.NewGuid().ToString();

        var replies = await Task.WhenAll(Enumerable.Range(0, 5).Select(async _ =>
        {
            using var request = new HttpRequestMessage(
                HttpMethod.Post, $"installations/{id}/tasks")
            { Content = JsonContent.Create(new { type = "park" }) };
            request.Headers.Add("Idempotency-Key", key);
            var response = await server.Http.SendAsync(request);
            return (response.StatusCode, Body: await response.Content.ReadAsStringAsync());
        }));

        Assert.Equal(HttpStatusCode.Accepted, Assert.Single(replies.Distinct()).StatusCode);
        Assert.Single((await server.GetAsync<Page<TaskInfo>>($"installations/{id}/tasks")).Items);
    }

    [Fact]
    public async Task AQueuedTaskIsCancelledAndAFinishedOneIsNot()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var done = await server.FinishAsync(await server.SubmitAsync(id, new { type = "park" }));
        await server.PostAsync($"installations/{id}/stop");
        var queued = await server.SubmitAsync(id, new { type = "park" });

        Assert.Equal(TaskState.Cancelled, (await server.PostAsync<TaskInfo>($"tasks/{queued.Id}/cancel")).State);
        Assert.Equal(HttpStatusCode.Conflict, (await server.TryPostAsync($"tasks/{done.Id}/cancel")).StatusCode);
    }

    [Theory]
    [InlineData("installations", """{"id": "x", "kind": "starbugs", "driver": {"timescale": 2}}""", 400, "timeScale")]
    [InlineData("installations", """{"id": "x", "kind": "starbug"}""", 400, "Did you mean 'starbugs'")]
    [InlineData("installations", """{"id": "../x", "kind": "starbugs"}""", 400, "id must be")]
    [InlineData("installations", """{"id": "x", "kind": "starbugs", "layout": "id,x,y\n1,0,0\n2,zero,40"}""", 400, "line 3")]
    [InlineData("installations", """{"id": "x", "kind": "starbugs", "settings": {"tolerance": 3}}""", 400, "toleranceUm")]
    [InlineData("installations", "{\n\"id\": ", 400, "line 2")]
    [InlineData("installations/{id}/tasks", """{"type": "configureField"}""", 400, "fieldId")]
    [InlineData("installations/{id}/tasks", """{"type": "configureField", "fieldId": "none"}""", 400, "no field 'none'")]
    [InlineData("installations/{id}/tasks", """{"type": "park", "method": "quick"}""", 400, "tiered")]
    [InlineData("installations/{id}/faults", """{"type": "stuckBug"}""", 400, "robotId")]
    [InlineData("installations/nowhere/tasks", """{"type": "park"}""", 404, "nowhere")]
    [InlineData("fields?name=bad&ra=north&dec=0", "id,ra,dec\n1,100,0", 400, "north")]
    [InlineData("fields?name=bad&ra=100&dec=95", "id,ra,dec\n1,100,0", 400, "95")]
    [InlineData("fields?name=bad&ra=100&dec=0", "id,ra,mag\n1,100,17", 400, "dec")]
    [InlineData("fields?name=bad&ra=100&dec=0", "id,ra,dec\n1,200,0", 400, "centre")]
    public async Task ABadRequestGetsAProblemThatNamesItsCauseAndStoresNothing(string path, string body, int status, string named)
    {
        var (server, id) = path.Contains("{id}") ? await shared.WithSmallPlateAsync() : (await shared.GetAsync(), "");

        var response = await server.TryPostAsync(path.Replace("{id}", id), new StringContent(body));

        Assert.Equal((status, "application/problem+json"), ((int)response.StatusCode, response.Content.Headers.ContentType.MediaType));
        Assert.Contains(named, (await response.Content.ReadFromJsonAsync<JsonElement>()).GetProperty("detail").GetString(),
            StringComparison.OrdinalIgnoreCase);
        Assert.Equal(HttpStatusCode.NotFound, (await server.Http.GetAsync("installations/x")).StatusCode);
        Assert.DoesNotContain((await server.GetAsync<Page<TaskInfo>>("tasks")).Items, task => task.InstallationId == id);
        Assert.DoesNotContain((await server.GetAsync<Page<Field>>("fields")).Items, field => field.Name == "bad");
    }

    [Fact]
    public async Task AnAmbiguousFileAsksForTheOneThingThatItLacks()
    {
        var server = await shared.GetAsync();
        const string File = "name,ra,RAJ2000,dec\nA,100,100.5,0\nB,101,101.5,0.5";

        var problem =
            await (await server.TryPostAsync("fields?ra=100&dec=0", new StringContent(File))).Content.ReadFromJsonAsync<JsonElement>();
        var field = await server.PostAsync<Field>("fields?ra=100&dec=0&raColumn=RAJ2000", new StringContent(File));

        Assert.Equal("raColumn", problem.GetProperty("option").GetString());
        Assert.Equal(["ra", "RAJ2000"], problem.GetProperty("choices").As<string[]>());
        Assert.Equal(100.5, (await server.GetAsync<Field>($"fields/{field.Id}")).Targets[0].RaDeg);
    }

    [Slow]
    [Fact]
    public async Task TheExampleSchedulerRunsANightAndSignalsEachExposure()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        using var folder = new ScratchFolder();
        var tiles = Enumerable.Range(1, 3)
            .Select(seed => $"{folder.Write($"{seed}.csv", SmallPlate.Catalogue(seed))},{SmallPlate.RaDeg},{SmallPlate.DecDeg},0.1");
        var start = new ProcessStartInfo(Needs.Program("python3"),
            [Path.Combine(Checkout.Root, "examples", "scheduler.py"), "--server", $"{server.Address}", id, .. tiles]);
        start.Environment["SWARMDECK_TOKEN"] = server.Token;

        var run = await Shell.RunAsync(start);

        Assert.True(run.ExitCode == 0, run.Errors);
        var night = await server.GetAsync<TaskInfo>(
            $"tasks/{(await server.GetAsync<Page<TaskInfo>>($"installations/{id}/tasks")).Items.Single().Id}");
        var report = night.Result.Value.As<NightReport>();
        Assert.Equal((3, report.FibresAssigned), (report.FieldsDone, report.FibresOnTarget));
        Assert.Contains("3 fields done", run.Output);
    }
}
