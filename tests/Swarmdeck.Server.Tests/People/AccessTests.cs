using System.Net;
using Microsoft.AspNetCore.SignalR.Client;
using Swarmdeck.Contracts;
using static System.Net.HttpStatusCode;

namespace Swarmdeck.Server.Tests.People;

[Collection(nameof(Facility))]
public class AccessTests(Facility facility)
{
    [Fact]
    public async Task ListsEventsAndTheStreamShowOnlyTheCallersInstallations()
    {
        var hidden = await facility.NewInstallationAsync();
        var mine = await facility.NewInstallationAsync();
        foreach (var id in new[] { hidden, mine })
        {
            await Task.WhenAll(
                facility.NewTaskAsync(id), facility.RaiseAsync(id), facility.Admin.PostAsync($"installations/{id}/stop", null));
        }

        var token = await facility.NewTokenAsync(new Grant(Role.Administrator, mine));

        foreach (var list in new[] { "installations", "tasks", "attention", "events", "audit" })
        {
            var shown = await facility.Client(token).GetStringAsync(list);
            Assert.Contains(mine, shown);
            Assert.DoesNotContain(hidden, shown + await facility.Client(token).GetStringAsync($"{list}?installationId={hidden}"));
        }

        await using var hub = await facility.ConnectAsync(token);
        Assert.Equal(mine, (await hub.StreamAsync<LiveEvent>("Events", "0").FirstAsync()).InstallationId);
    }

    [Fact]
    public async Task ATokenNeverExceedsItsOwnerAndItsStreamsEndWithItsAccess()
    {
        var id = await facility.NewInstallationAsync();
        var (name, browser) = await facility.NewPersonAsync(new Grant(Role.Operator, id));
        Assert.Equal(Forbidden, await browser.StatusAsync("POST", "tokens", new NewApiToken("more", [new(Role.Operator)])));
        var token = await browser.PostAsync<ApiToken>("tokens", new NewApiToken("script", [new(Role.Operator, id)]));
        var script = facility.Client(token.Token);
        Assert.Equal(OK, await script.StatusAsync("POST", $"installations/{id}/stop"));
        Assert.Equal(Forbidden, await script.StatusAsync("POST", "tokens", new NewApiToken("child", token.Grants)));
        Assert.DoesNotContain(token.Token, await browser.GetStringAsync("tokens"));

        await AssertEndsStreamAsync(
            token.Token, () => facility.Admin.CallAsync("PATCH", $"people/{name}", new PersonChange([new(Role.Observer, id)])));
        Assert.Equal(Forbidden, await script.StatusAsync("POST", $"installations/{id}/resume"));

        var traded = facility.Client();
        Assert.Equal(NoContent, await traded.StatusAsync("POST", "session", new SignInRequest(token.Token)));
        await AssertEndsStreamAsync(token.Token, () => browser.DeleteAsync($"tokens/{token.Id}"));
        Assert.Equal((Unauthorized, Unauthorized), (await script.StatusAsync("GET", "tasks"), await traded.StatusAsync("GET", "tasks")));

        var entries = (await facility.Admin.GetAsync<Page<AuditEntry>>($"audit?who={name}&installationId={id}")).Items;
        Assert.Equal(
            [($"POST /api/v1/installations/{id}/resume", 403, "script"), ($"POST /api/v1/installations/{id}/stop", 200, "script")],
            entries.Select(entry => (entry.Action, entry.Status, entry.TokenName)));
    }

    [Fact]
    public async Task ATokenExpires()
    {
        var wanted = new NewApiToken("brief", [new(Role.Observer)], DateTime.UtcNow.AddSeconds(5));
        var script = facility.Client((await facility.Admin.PostAsync<ApiToken>("tokens", wanted)).Token);

        await Eventually.Async(() => script.StatusAsync("GET", "kinds"), status => status == Unauthorized);

        Assert.True(DateTime.UtcNow >= wanted.ExpiresAt);
        Assert.Equal(BadRequest, await facility.Admin.StatusAsync("POST", "tokens", wanted));
    }

    [Fact]
    public async Task ANewPasswordSigningOutAndDisablingEachEndSessions()
    {
        var (name, first) = await facility.NewPersonAsync(new Grant(Role.Administrator));
        var second = facility.Client();
        Task<HttpStatusCode> SignInAsync(string password) => second.StatusAsync("POST", "session", new SignInRequest(null, name, password));
        Assert.Equal(NoContent, await SignInAsync(Facility.Password));

        Assert.Equal(BadRequest, await first.StatusAsync("POST", "session/password", new PasswordChange(Facility.Password, "short")));
        Assert.Equal(
            NoContent, await first.StatusAsync("POST", "session/password", new PasswordChange(Facility.Password, "another long phrase")));
        Assert.Equal((OK, Unauthorized), (await first.StatusAsync("GET", "kinds"), await second.StatusAsync("GET", "kinds")));
        Assert.Equal((Unauthorized, NoContent), (await SignInAsync(Facility.Password), await SignInAsync("another long phrase")));

        Assert.Equal(Conflict, await first.StatusAsync("PATCH", $"people/{name}", new PersonChange(Disabled: true)));
        await first.DeleteAsync("session");
        Assert.Equal((Unauthorized, OK), (await first.StatusAsync("GET", "kinds"), await second.StatusAsync("GET", "kinds")));

        await facility.Admin.CallAsync("PATCH", $"people/{name}", new PersonChange(Disabled: true));
        Assert.Equal((Unauthorized, Unauthorized), (await second.StatusAsync("GET", "kinds"), await SignInAsync("another long phrase")));
        Assert.Equal(NoContent, await facility.Admin.StatusAsync("DELETE", $"people/{name}"));
    }

    [Fact]
    public async Task AfterFiveWrongPasswordsEvenTheRightOneMustWaitButNobodyElseMust()
    {
        var (name, signedIn) = await facility.NewPersonAsync(new Grant(Role.Observer));

        var statuses = await Task.WhenAll(Enumerable.Range(0, 8)
            .Select(_ => facility.Client().StatusAsync("POST", "session", new SignInRequest(null, name.ToUpperInvariant(), "mistyped"))));

        Assert.Equal((5, 3), (statuses.Count(status => status == Unauthorized), statuses.Count(status => status == TooManyRequests)));
        var right = await facility.Client().CallAsync("POST", "session", new SignInRequest(null, name, Facility.Password));
        Assert.Equal((TooManyRequests, true), (right.StatusCode, right.Headers.RetryAfter.Delta > TimeSpan.Zero));
        Assert.Equal(OK, await signedIn.StatusAsync("GET", "kinds"));
        await facility.NewPersonAsync();
    }

    [Theory]
    [InlineData("Administrator", Facility.Password, null, Conflict)]
    [InlineData("token:x", Facility.Password, null, BadRequest)]
    [InlineData("fine", "short", null, BadRequest)]
    [InlineData("fine", Facility.Password, "nowhere", BadRequest)]
    public async Task AWrongAccountIsRefused(string name, string password, string? installationId, HttpStatusCode status) => Assert.Equal(
        status, await facility.Admin.StatusAsync("POST", "people", new NewPerson(name, password, [new(Role.Observer, installationId)])));

    [Fact]
    public async Task TheProvidersUserGetsNoRoleAndNeverALocalAccountOfTheSameName()
    {
        var (local, _) = await facility.NewPersonAsync(new Grant(Role.Administrator));
        async Task<(string Landing, Session Session)> VisitAsync(string name, bool wrongKey = false)
        {
            facility.Neighbour.Visitor = ("subject-1", name, wrongKey);
            using var browser = facility.Client();
            var landing = (await browser.GetAsync("/sign-in/provider?next=/tasks")).RequestMessage.RequestUri.PathAndQuery;
            return (landing, await browser.GetAsync<Session>("session"));
        }

        var (landing, session) = await VisitAsync(local);
        Assert.Equal(("/tasks", $"{local}-2", 0, "Mock"), (landing, session.Name, session.Grants.Count, session.Provider));

        await facility.Admin.CallAsync("PATCH", $"people/{session.Name}", new PersonChange([new(Role.Operator)]));
        Assert.Equal([new Grant(Role.Operator)], (await VisitAsync("renamed")).Session.Grants);

        (landing, session) = await VisitAsync(local, wrongKey: true);
        Assert.Equal(("/?signIn=failed", null), (landing, session.Name));

        await facility.Admin.CallAsync("PATCH", $"people/{local}-2", new PersonChange(Disabled: true));
        (landing, session) = await VisitAsync(local);
        Assert.Equal(("/?signIn=disabled", null), (landing, session.Name));
    }

    private async Task AssertEndsStreamAsync(string token, Func<Task> change)
    {
        await using var hub = await facility.ConnectAsync(token);
        await hub.StreamAsync<LiveEvent>("Events", "0").FirstAsync();
        var stream = await hub.StreamAsChannelAsync<LiveEvent>("Events", null);
        Assert.Equal(HubConnectionState.Connected, hub.State);

        await change();

        await Eventually.Async(() => hub.State == HubConnectionState.Disconnected);
        await Assert.ThrowsAnyAsync<Exception>(async () => await stream.ReadAllAsync().ToListAsync());
    }
}
