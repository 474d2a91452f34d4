using Microsoft.Playwright;
using Swarmdeck.Contracts;
using static Swarmdeck.Tests.SupervisedHall;

namespace Swarmdeck.Browser.Tests;

public class SupervisionTests
{
    [Fact]
    public async Task TwoOperatorsShareFiveRobots()
    {
        using var server = await RunningServer.HostAsync();
        await CreateAsync(server, robots: 5);
        await using var day = await GoOnDutyAsync(server, "day");
        await using var night = await GoOnDutyAsync(server, "night");
        var task = await SendAllAcrossAsync(server, robots: 5);

        foreach (var desk in new[] { day, night })
        {
            await Expect(desk.Button("Acknowledge")).ToBeVisibleAsync();
            await Expect(desk.Page.GetByLabel("Your queue")).ToContainTextAsync("Next:");
        }

        await Expect(day.Page.GetByLabel("Operator timeline").Locator(".gantt-track span")).ToHaveCountAsync(5);
        await day.Page.GetByLabel("Coordination space").Locator("select").First.SelectOptionAsync("r5");
        await day.Page.GetByLabel("Coordination space").Locator("select").Last.SelectOptionAsync("r2");
        await Expect(day.Page.GetByLabel("Progress of r5 against r2").Locator(".both")).ToHaveCountAsync(1);
        await day.AssertAccessibleAsync();
        await night.Page.SetViewportSizeAsync(390, 800);
        await night.AssertAccessibleAsync();
        Assert.True(await FurthestAsync(server) < ZoneFromM);

        await day.Button("Pass on").ClickAsync();
        var board = await server.UntilAsync<SupervisionBoard>(Board, now => now.Watches.Any(watch => watch.Outcome == "day let go"));
        var passed = board.Watches[0].RobotId;
        var answered = new HashSet<string>();
        bool IsNew(ZoneWatch watch) => watch.State == WatchState.Asked && !answered.Contains(watch.RequestId);
        while (answered.Count < 5)
        {
            var watch = (await server.UntilAsync<SupervisionBoard>(Board, now => now.Watches.Any(IsNew))).Watches.First(IsNew);
            await (watch.Operator == "day" ? day : night).Page.Locator(".watch-now", new() { HasText = $"Watch {watch.RobotId} in Gate" })
                .GetByRole(AriaRole.Button, new() { Name = "Acknowledge" }).ClickAsync();
            answered.Add(watch.RequestId);
        }

        Assert.Equal(TaskState.Succeeded, (await server.FinishAsync(task)).State);
        var done = (await server.GetAsync<SupervisionBoard>(Board)).Watches.Where(watch => watch.State == WatchState.Done).ToList();
        Assert.Equal(["r1", "r2", "r3", "r4", "r5"], done.Select(watch => watch.RobotId).Order());
        Assert.Equal(Operators, done.Select(watch => watch.Operator).Distinct().Order());
        Assert.Equal("night", done.Single(watch => watch.RobotId == passed).Operator);

        await day.Button("Go off duty").ClickAsync();
        await night.Link("Tasks").Last.ClickAsync();
        await server.UntilAsync<SupervisionBoard>(Board, now => now.Operators is [{ Name: "night", State: OperatorState.Away }]);
        Assert.Empty(day.Errors.Concat(night.Errors));
    }

    private static async Task<Dashboard> GoOnDutyAsync(RunningServer server, string name)
    {
        var desk = await Dashboard.OpenAsync(server, "/installations/hall/supervision", signIn: false);
        await desk.Page.GetByLabel("Name", new() { Exact = true }).FillAsync(name);
        await desk.Page.GetByLabel("Password", new() { Exact = true }).FillAsync(Password);
        await desk.Button("Sign in").ClickAsync();
        await desk.Page.RunAndWaitForResponseAsync(
            () => desk.Button("Go on duty").ClickAsync(), response =>
                response.Ok && response.Url.EndsWith("/presence", StringComparison.Ordinal));
        return desk;
    }
}
