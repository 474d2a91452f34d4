using System.Text.Json;
using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

/// <summary>The faults are those that each kind declares, so a new one is tried with no change here.</summary>
public class EveryFaultTests
{
    /// <summary>
    /// Only the CAN emulator can suffer the first two. The next are surprises that leave nothing wrong, and a slow lift still works.
    /// </summary>
    private static readonly string[] NotLasting = ["droppedMessages", "delayedReplies", "displaced", "newTarget", "slowFixture"];

    /// <summary>The remedies by which a person says that they have mended something.</summary>
    private static readonly string[] Mended = ["enable", "clearCollision", "clearObstacle", "retryBlocked"];

    [Fact]
    public async Task EachFaultOfEachKindStaysOnTheOverviewOnceAcknowledgedUntilItIsMended()
    {
        using var server = await RunningServer.HostAsync();
        await using var dashboard = await Dashboard.OpenAsync(server);

        // The pictures would only take time.
        await dashboard.Page.AddStyleTagAsync(new() { Content = ".thumbnail { display: none; }" });
        var kinds = (await server.Client.ListKindsAsync()).Items;
        await Task.WhenAll(kinds.Select(kind => new Trial(server, dashboard.Page, kind).RunAsync()));

        await Expect(dashboard.Page.Locator(".verdict")).ToHaveTextAsync("✓ All is well.");
        await Expect(dashboard.Page).ToHaveTitleAsync("Swarmdeck");
        Assert.Empty(dashboard.Errors);
    }

    private sealed class Trial(RunningServer server, IPage page, KindInfo kind)
    {
        private readonly SwarmdeckClient client = server.Client;
        private readonly string id = kind.Name;
        private readonly HashSet<string> remedied = [];
        private Field[] fields = [];
        private int round;

        private ILocator Concerns => page.GetByRole(AriaRole.Article, new() { Name = id, Exact = true }).Locator(".concerns li");

        public async Task RunAsync()
        {
            // Until it is ready, its tile has concerns that no fault has caused.
            await server.CreateAsync(Spec());
            await server.UntilAsync<Installation>($"installations/{id}", installation => installation.State == InstallationState.Ready);
            await Eventually.Async(EndWorkAsync, wrong => wrong == "", $"{id} is well");
            if (kind.TaskTypes.Contains(FibreTasks.ConfigureField.Name))
                fields = [await client.MakeSampleFieldAsync(id), await client.MakeSampleFieldAsync(id)];

            foreach (var fault in kind.Faults.ExceptBy(NotLasting, fault => fault.Type))
            {
                await client.InjectFaultAsync(id, FaultOf(fault));
                await Eventually.Async(ProvokeAsync, lasting => lasting > 0, $"{fault.Type} of {id} is shown though it is answered");
                await Expect(page.Locator(".verdict")).Not.ToContainTextAsync("All is well");

                await client.ClearFaultsAsync(id);
                await Eventually.Async(MendAsync, wrong => wrong == "", $"{fault.Type} of {id} is over");
            }

            await Eventually.Async(EndWorkAsync, wrong => wrong == "", $"{id} is at rest");
        }

        private static string ArmLayout() => "id,x_mm,y_mm\n" + string.Join('\n', Enumerable.Range(0, 20).Select(n =>
            FormattableString.Invariant($"{n + 1},{22.4 * (n % 5 - 2.25 + n / 5 % 2 * 0.5)},{19.4 * (n / 5 - 1.5)}")));

        private Fault FaultOf(FaultInfo declared)
        {
            var robotId = id == "fleet" ? "r1" : "10";
            return new Fault
            {
                Type = declared.Type,
                RobotId = declared.NeedsRobot ? robotId : null,
                FixtureId = declared.NeedsFixture ? "lift" : null,
            };
        }

        private InstallationSpec Spec()
        {
            var spec = new InstallationSpec { Id = id, Kind = kind.Name, Driver = new DriverSpec { TimeScale = 100 } };
            var fastest = new DriverSpec { TimeScale = 2000 };
            return id switch
            {
                "starbugs" => SmallPlate.Spec(id),
                "arms" => spec with { Layout = ArmLayout() },
                "fleet" => spec with { Preset = "two-floors-4", Settings = WireJson.ToElement(new { robotCount = 1 }) },
                "survey" => spec with
                {
                    Driver = fastest,
                    Settings = WireJson.ToElement(new { simulation = new { leakCount = 0 }, leak = new { smallestSpreadM = 1.3 } }),
                },
                _ => spec with { Driver = fastest, Settings = WireJson.ToElement(new { targets = 3, horizonS = 3000 }) },
            };
        }

        private JsonElement NextWork() => id switch
        {
            "fleet" => FleetTasks.Delivery.Body(new DeliveryRequest { Pickup = "kitchen", Delivery = "lab" }),
            "survey" => SurveyTasks.Survey.Body(new SurveyRequest()),
            "orbit" => OrbitTasks.Collect.Body(new CollectRequest()),
            _ => FibreTasks.ConfigureField.Body(new() { FieldId = fields[round++ % fields.Length].Id }),
        };

        /// <summary>Many faults show only in work, so there is always some. Gives the causes that last, all acknowledged.</summary>
        private async Task<IReadOnlyList<AttentionRequest>> WorkAndAnswerAsync()
        {
            if (await server.GetAsync<Installation>($"installations/{id}?robots=false") is { OpenTasks: 0 })
                await client.SubmitTaskAsync(id, NextWork());
            return await AnswerAsync();
        }

        private async Task<IReadOnlyList<AttentionRequest>> AnswerAsync()
        {
            var requests = (await client.ListAttentionAsync(new AttentionQuery { InstallationId = id })).Items;
            foreach (var request in requests.Where(request => request.State == AttentionState.Open))
                (await server.TryPostAsync($"attention/{request.Id}/acknowledge")).Dispose();
            return [.. requests.Where(request => request.Active)];
        }

        /// <summary>Gives how many answered causes, and parts that do not work, the page shows.</summary>
        private async Task<int> ProvokeAsync()
        {
            await WorkAndAnswerAsync();
            return await Concerns.GetByText("Still present").Or(Concerns.Locator("a[href$='/health']")).CountAsync();
        }

        private async Task<string> MendAsync()
        {
            var causes = await WorkAndAnswerAsync();
            foreach (var cause in causes)
            {
                var remedy = kind.Remedies.FirstOrDefault(one => Mended.Contains(one.Name) && one.Codes.Contains(cause.Code));
                if (remedy is not null && remedied.Add($"{cause.Id} {cause.LastRaisedAt:O}"))
                    await client.ApplyRemedyAsync(id, new RemedyRequest(cause.Id, remedy.Name));
            }

            return await StillWrongAsync(causes);
        }

        private async Task<string> EndWorkAsync()
        {
            foreach (var task in (await client.ListInstallationTasksAsync(id)).Items.Where(task => !task.Finished))
                (await server.TryPostAsync($"tasks/{task.Id}/cancel")).Dispose();
            return await StillWrongAsync(await AnswerAsync());
        }

        /// <summary>In the words of the server and of the page.</summary>
        private async Task<string> StillWrongAsync(IEnumerable<AttentionRequest> causes) =>
            string.Join(" | ", [.. causes.Select(cause => cause.Message), .. await Concerns.AllTextContentsAsync()]);
    }
}
