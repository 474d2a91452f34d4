using System.Net;
using System.Net.Http.Json;
using Swarmdeck.Contracts;
using static Swarmdeck.Tests.SupervisedHall;

namespace Swarmdeck.Server.Tests;

[Slow]
public class SupervisionTests
{
    [Fact]
    public async Task DutyAnOpenRequestAndAnAcknowledgementSurviveSigkill()
    {
        using var server = await RunningServer.StartAsync();
        await CreateAsync(server, robots: 2);
        using HttpClient day = await SignInAsync(server, "day"), night = await SignInAsync(server, "night");
        await PostAsync(day, $"{Board}/duty");
        await PostAsync(night, $"{Board}/duty");
        var task = await SendAllAcrossAsync(server, robots: 2);
        var days = await OnlyRequestAsync("day", AttentionState.Open);
        var nights = await OnlyRequestAsync("night", AttentionState.Open);
        Assert.Equal(HttpStatusCode.Conflict, (await day.PostAsync($"{Board}/robots/{nights.RobotId}/let-go", null)).StatusCode);

        // The delay keeps the acknowledged robot from getting through before the kill.
        await server.PostAsync("installations/hall/faults", new Fault { Type = "delay", RobotId = days.RobotId });
        await PostAsync(day, $"attention/{days.Id}/acknowledge");
        await server.KillAndHostAsync();

        var board = await server.UntilAsync<SupervisionBoard>(Board, now => now.Watches.Any(watch => watch.State == WatchState.Watching));
        Assert.Equal([new("day", OperatorState.Away), new OperatorOnDuty("night", OperatorState.Away)], board.Operators);
        Assert.Equal(
            [(days.Id, WatchState.Watching), (nights.Id, WatchState.Asked)],
            board.Watches.OrderBy(watch => watch.Operator).Select(watch => (watch.RequestId, watch.State)));
        Assert.True(await FurthestAsync(server) < ZoneFromM);

        await PostAsync(day, $"{Board}/presence");
        await PostAsync(night, $"{Board}/presence");
        await PostAsync(night, $"attention/{nights.Id}/acknowledge");
        Assert.Equal(TaskState.Succeeded, (await server.FinishAsync(task)).State);
        Assert.Equal(days.Id, (await OnlyRequestAsync("day", AttentionState.Resolved)).Id);
        Assert.Equal(nights.Id, (await OnlyRequestAsync("night", AttentionState.Resolved)).Id);
        var audit = (await server.GetAsync<Page<AuditEntry>>("audit?who=day")).Items.Select(entry => entry.Action.Split('/')[^1]).ToList();
        Assert.Contains("duty", audit);
        Assert.DoesNotContain("presence", audit);

        async Task<AttentionRequest> OnlyRequestAsync(string person, AttentionState state) => Assert.Single(
            (await server.UntilAsync<Page<AttentionRequest>>(
                $"attention?assignedTo={person}", own => own.Items.Any(one => one.State == state))).Items);
    }

    private static async Task<HttpClient> SignInAsync(RunningServer server, string name)
    {
        var client = new HttpClient { BaseAddress = server.Http.BaseAddress };
        (await client.PostAsJsonAsync("session", new { name, password = Password })).EnsureSuccessStatusCode();
        return client;
    }

    private static async Task PostAsync(HttpClient client, string path) => (await client.PostAsync(path, null)).EnsureSuccessStatusCode();
}
