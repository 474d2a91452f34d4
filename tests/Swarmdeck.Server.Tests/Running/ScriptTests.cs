using System.Net;
using System.Net.Http.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;
using Swarmdeck.Contracts;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Server.Tests.People;
using Swarmdeck.Storage.Stores;
using static System.Net.HttpStatusCode;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>A script or a monitor that is left alone loses nothing without being told.</summary>
public partial class ScriptTests(SharedServer shared)
{
    private const string Park = """{"type": "park", "method": "best"}""";

    [Fact]
    public async Task AKeyReplaysOnlyItsOwnRequestAndOnlyWhileWhatItMadeIsThere()
    {
        var server = await shared.GetAsync();
        var spec = Checks.Remote(Facility.NewName());
        var tasks = $"installations/{spec.Id}/tasks";
        var creation = WireJson.ToElement(spec).GetRawText();
        async Task<(HttpStatusCode Status, string Location)> SendAsync(string path, string body)
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, path) { Content = new StringContent(body) };
            request.Headers.Add("Idempotency-Key", spec.Id);
            var answer = await server.Http.SendAsync(request);
            return (answer.StatusCode, answer.Headers.Location?.ToString());
        }

        Assert.Equal(Created, (await SendAsync("installations", creation)).Status);
        Assert.Equal(BadRequest, (await SendAsync(tasks, """{"type": "prak"}""")).Status);
        var first = await SendAsync(tasks, Park);
        Assert.Equal(Accepted, first.Status);
        Assert.Equal(first, await SendAsync(tasks, """{ "method":"best","type":"park" }"""));
        Assert.Equal(UnprocessableEntity, (await SendAsync(tasks, """{"type": "retract"}""")).Status);

        var field = await SendAsync("fields?ra=150&dec=-30", SmallPlate.Catalogue(1));
        Assert.Equal(field, await SendAsync("fields?dec=-30&ra=150", SmallPlate.Catalogue(1)));
        Assert.Equal(UnprocessableEntity, (await SendAsync("fields?ra=150&dec=-30", SmallPlate.Catalogue(2))).Status);
        Assert.Equal(UnprocessableEntity, (await SendAsync("fields?ra=150&dec=-30.1", SmallPlate.Catalogue(1))).Status);
        await server.Http.DeleteAsync(field.Location);
        Assert.Equal(
            OK, await server.Http.StatusAsync("GET", (await SendAsync("fields?ra=150&dec=-30", SmallPlate.Catalogue(1))).Location));

        await DeleteAsync();
        Assert.Equal(NotFound, (await SendAsync(tasks, Park)).Status);
        Assert.Equal(Created, (await SendAsync("installations", creation)).Status);
        Assert.Equal(OK, await server.Http.StatusAsync("GET", (await SendAsync(tasks, Park)).Location));
        await DeleteAsync();

        async Task DeleteAsync()
        {
            await server.Client.StopInstallationAsync(spec.Id);
            await server.Client.DeleteInstallationAsync(spec.Id);
        }
    }

    [Fact]
    public async Task ACursorThatTheStoreNeverGaveIsToldOfItsGapAtOnceAndTheHubTakesNow()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        const string Ahead = "999999999";
        await using var hub = await server.ConnectAsync();

        Assert.True((await server.GetAsync<Page<LiveEvent>>($"events?after={Ahead}&installationId=none&waitS=300")).Gap);
        Assert.False((await server.GetAsync<Page<LiveEvent>>("events?after=now")).Gap);
        Assert.Equal(
            ["gap", "installation"], await hub.StreamAsync<LiveEvent>("Events", Ahead).Take(2).Select(one => one.Type).ToListAsync());

        var next = hub.StreamAsync<LiveEvent>("Events", "now").FirstAsync().AsTask();
        await Eventually.Async(() => server.Client.StopInstallationAsync(id), _ => next.IsCompleted);
        Assert.NotEqual("gap", (await next).Type);
    }

    [Fact]
    public async Task ThePrintedLinkExpiresButNotTheSessionThatItGaveNorTheTokenInTheDataFolder()
    {
        var server = await shared.GetAsync();
        var tokens = server.Services.GetRequiredService<AdminTokens>();
        var credentials = server.Services.GetRequiredService<CredentialStore>();
        var link = await credentials.FindAsync(Secrets.Hash(tokens.LinkToken));
        Assert.InRange(link.ExpiresAt.Value, DateTime.UtcNow, DateTime.UtcNow + AdminTokens.LinkLife);

        // A second link like it, which can be ended without harm to other tests.
        await credentials.AddSessionAsync(Secrets.Hash("brief"), accountId: null, link.ParentHash, link.ExpiresAt.Value);
        using var browser = new HttpClient { BaseAddress = server.Http.BaseAddress };
        await browser.GetAsync("/sign-in?token=brief");
        await credentials.EndSessionAsync(Secrets.Hash("brief"));
        await server.Services.GetRequiredService<Callers>().ReloadAsync();

        Assert.Equal(Unauthorized, await server.ScriptWith("brief").StatusAsync("GET", "people"));
        Assert.Equal(Caller.Administrator, (await browser.GetFromJsonAsync<Session>("session", WireJson.Options)).Name);
        Assert.Equal(OK, await server.ScriptWith((await File.ReadAllTextAsync(tokens.TokenPath)).Trim()).StatusAsync("GET", "people"));
    }

    [Fact]
    public async Task EveryMetricThatAnAlertRuleNamesIsServed()
    {
        var (server, id) = await shared.WithSmallPlateAsync();
        var rules = await File.ReadAllTextAsync(Path.Combine(Checkout.Root, "deploy", "alerts.yml"));
        await server.UntilStateAsync(id, InstallationState.Ready);

        // These two appear only in a cluster and after a refusal, where other tests read them.
        var named = MetricName()
            .Matches(rules).Select(name => name.Value).Except(["swarmdeck_redis_up", "swarmdeck_refusals_total"]).ToList();
        Assert.NotEmpty(named);
        await Eventually.Async(MissingAsync, missing => missing == "");

        async Task<string> MissingAsync()
        {
            var page = await server.Http.GetStringAsync("/metrics");
            return string.Join(' ', named.Where(name => !page.Contains($"\n{name}{{")));
        }
    }

    [GeneratedRegex(@"swarmdeck_\w+")]
    private static partial Regex MetricName();
}
