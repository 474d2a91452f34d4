using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using static System.Net.HttpStatusCode;

namespace Swarmdeck.Server.Tests.People;

[Collection(nameof(Facility))]
public class InboxTests(Facility facility)
{
    private HttpClient Admin => facility.Admin;

    [Fact]
    public async Task ARequestIsShelvedWakesIsPassedOnAndKeepsItsHistory()
    {
        var installation = await facility.NewInstallationAsync();
        var (name, browser) = await facility.NewPersonAsync(new Grant(Role.Operator, installation));
        var (watcher, _) = await facility.NewPersonAsync(new Grant(Role.Observer));
        var path = $"attention/{await facility.RaiseAsync(installation)}";

        await browser.PostAsync<AttentionRequest>($"{path}/shelve", new AttentionShelving(1, "Pump service"));
        await Eventually.Async(() => Admin.GetAsync<AttentionRequest>(path), now => now.State == AttentionState.Open);
        await Admin.PostAsync<AttentionRequest>($"{path}/acknowledge");
        var late = await browser.CallAsync("POST", $"{path}/acknowledge");
        Assert.Equal(Conflict, late.StatusCode);
        Assert.Contains("administrator has acknowledged this already", await late.Content.ReadAsStringAsync());

        Assert.Equal(BadRequest, await Admin.StatusAsync("POST", $"{path}/assign", new AttentionAssignment(watcher)));
        await Admin.PostAsync<AttentionRequest>($"{path}/assign", new AttentionAssignment(name));
        Assert.Single((await browser.GetAsync<Page<AttentionRequest>>($"attention?state=open&assignedTo={name}")).Items);
        await browser.PostAsync<AttentionRequest>($"{path}/comments", new AttentionComment("<b>Two\nlines</b>"));
        await browser.PostAsync<AttentionRequest>($"{path}/resolve");

        var history = (await Admin.GetAsync<AttentionRequest>(path)).History;
        Assert.Equal(
            ["shelved", "reopened", "acknowledged", "assigned", "reopened", "commented", "resolved"], history.Select(note => note.Action));
        Assert.Equal((name, "<b>Two\nlines</b>"), (history[^2].By, history[^2].Text));
    }

    [Fact]
    public async Task AControllerAsksOnePersonAndLearnsOfTheAnswerOrWithdraws()
    {
        var installation = await facility.NewInstallationAsync();
        var room = facility.RoomOf(installation);
        var alarm = new Alarm(Severity.Info, "watch", "It waits.", "Watch it.") { RobotId = "1" };
        var (name, browser) = await facility.NewPersonAsync(new Grant(Role.Operator));

        Task<string> AskAsync()
        {
            var call = new PersonalCall(Facility.NewName(), name);
            room.Conditions.Present(alarm with { For = call });
            return room.Store.AwaitAnswerAsync(call.RequestId, default);
        }

        var answer = AskAsync();
        var asked = await Eventually.Async(
            () => browser.GetAsync<Page<AttentionRequest>>($"attention?assignedTo={name}"), all => all.Items.Count == 1);
        Assert.Equal(Conflict, await Admin.StatusAsync("POST", $"attention/{asked.Items[0].Id}/acknowledge"));
        Assert.False(answer.IsCompleted);
        await browser.PostAsync<AttentionRequest>($"attention/{asked.Items[0].Id}/acknowledge");
        Assert.Equal(name, await answer);

        room.Conditions.Gone("watch", "1", "It is through.");
        answer = AskAsync();
        room.Conditions.Gone("watch", "1", "It went round.");
        Assert.Null(await answer);
    }

    [Fact]
    public async Task AnUnansweredRequestGoesSignedToItsWebhookUntilThatTakesIt()
    {
        var installation = await facility.NewInstallationAsync();
        Task<Webhook> AddAsync(string name, double afterS) => Admin.PostAsync<Webhook>("webhooks", new WebhookSpec
        {
            Url = $"{facility.Neighbour.Address}hooks/{name}",
            AfterS = afterS,
            LeastSeverity = Severity.Critical,
            InstallationId = installation,
        });
        var later = await AddAsync("later", 3600);
        var now = await AddAsync("now", 0);
        var mild = await facility.RaiseAsync(installation, Severity.Warning, "1");
        var id = await facility.RaiseAsync(installation, Severity.Critical, "2");

        var deliveries = await Eventually.Async(() => Admin.GetAsync<Page<Delivery>>($"webhooks/{now.Id}/deliveries"),
            all => all.Items.Any(one => one.RequestId == id && one.State == DeliveryState.Delivered));

        var attempts = facility.Neighbour.Received.Where(
            message => message.Id == deliveries.Items.Single(one => one.RequestId == id).Id).ToList();
        Assert.Equal(2, attempts.Count);
        foreach (var (_, messageId, timestamp, signature, body) in attempts)
        {
            var mac = HMACSHA256.HashData(
                Convert.FromBase64String(now.Secret["whsec_".Length..]), Encoding.UTF8.GetBytes($"{messageId}.{timestamp}.{body}"));
            Assert.Equal($"v1,{Convert.ToBase64String(mac)}", signature);
            Assert.Equal(id, JsonElement.Parse(body).As<WebhookMessage>().Request.Id);
        }

        Assert.DoesNotContain(deliveries.Items, one => one.RequestId == mild);
        Assert.Empty((await Admin.GetAsync<Page<Delivery>>($"webhooks/{later.Id}/deliveries")).Items);
        Assert.DoesNotContain("whsec_", await Admin.GetStringAsync("webhooks"));
        Assert.Equal(BadRequest, await Admin.StatusAsync("POST", "webhooks", new WebhookSpec { Url = "not an address" }));
    }

    [Theory, Slow]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task RequestsAcknowledgementsAndSessionsSurviveSigkillUnlessTheirCauseEndedWithIt(Store store)
    {
        using var server = await RunningServer.StartAsync(store);
        using var browser = new HttpClient { BaseAddress = server.Http.BaseAddress };
        await server.PostAsync("people", new NewPerson("night", Facility.Password, [new(Role.Operator)]));
        await browser.CallAsync("POST", "session", new SignInRequest(null, "night", Facility.Password));

        // A disabled bug stays so through a restart, but a simulator's vacuum comes back with it.
        Fault[] faults =
            [new() { Type = "darkFibre", RobotId = "3" }, new() { Type = "darkFibre", RobotId = "4" }, new() { Type = "vacuumLoss" }];
        var raised = new List<AttentionRequest>();
        foreach (var (number, fault) in faults.Index())
        {
            var id = (await server.CreateAsync(SmallPlate.Spec($"plate-{number}"))).Id;
            await server.UntilAsync<Installation>($"installations/{id}", now => now.State == InstallationState.Ready);
            await server.PostAsync($"installations/{id}/faults", fault);
            raised.Add(
                (await server.UntilAsync<Page<AttentionRequest>>($"attention?installationId={id}", all => all.Items.Count > 0)).Items[0]);
        }

        Assert.True((await browser.PostAsync<AttentionRequest>($"attention/{raised[0].Id}/acknowledge")).Active);
        var link = server.SignInLink;

        await server.KillAndHostAsync();

        await server.UntilAsync<Page<Installation>>("installations", all => all.Items.All(one => one.State == InstallationState.Ready));
        await server.UntilAsync<AttentionRequest>(
            $"attention/{raised[2].Id}", now => now is { State: AttentionState.Resolved, Active: false });
        Assert.Equal(
            [(raised[1].Id, AttentionState.Open, null), (raised[0].Id, AttentionState.Acknowledged, "night")],
            (await browser.GetAsync<Page<AttentionRequest>>("attention?active=true"))
                .Items.Select(one => (one.Id, one.State, one.AcknowledgedBy)));
        Assert.Contains((await server.GetAsync<Page<AuditEntry>>("audit?who=night")).Items, entry => entry.Action.Contains("acknowledge"));

        // Each start prints a new link, and one that has not expired still works.
        Assert.NotEqual(link, server.SignInLink);
        Assert.Equal(OK, await server.ScriptWith(link.Query.Split('=')[1]).StatusAsync("GET", "people"));
    }
}
