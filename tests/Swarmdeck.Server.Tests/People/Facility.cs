using System.Net;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.SignalR.Client;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Storing;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Tests.People;

[CollectionDefinition(nameof(Facility))]
public sealed class FacilityUsers : ICollectionFixture<Facility>;

/// <summary>A server in this process, so that tests can see its routes and raise alarms, with a mock neighbour on loopback.</summary>
public sealed class Facility : IAsyncLifetime
{
    internal const string Password = "a long test phrase";

    private readonly ScratchFolder data = new();

    internal WebApplication App { get; private set; }

    internal Neighbour Neighbour { get; private set; }

    internal HttpClient Admin { get; private set; }

    public async ValueTask InitializeAsync()
    {
        var token = Guid.NewGuid().ToString("N");
        Neighbour = await Neighbour.StartAsync();
        var provider = new OpenIdSettings(Neighbour.Address, Neighbour.ClientId, "client secret", "Mock");
        App = await SwarmdeckServer.CreateAsync(
            new() { Urls = "http://127.0.0.1:0", DataFolder = data.Root, AdminToken = token, OpenId = provider, LogLevel = LogLevel.Critical }, default);
        await App.StartAsync();
        Admin = Client(token);
    }

    public async ValueTask DisposeAsync()
    {
        await App.StopAsync();
        await App.DisposeAsync();
        await Neighbour.DisposeAsync();
        data.Dispose();
    }

    internal static string NewName() => $"n{Guid.NewGuid():N}"[..12];

    /// <summary>It keeps cookies, as a browser does.</summary>
    internal HttpClient Client(string token = null) => new()
    {
        BaseAddress = new Uri($"{App.Urls.First()}/api/v1/"),
        DefaultRequestHeaders = { Authorization = token is null ? null : new("Bearer", token) },
    };

    internal async Task<HubConnection> ConnectAsync(string token)
    {
        var hub = new HubConnectionBuilder()
            .WithUrl($"{App.Urls.First()}/hubs/live", options => options.AccessTokenProvider = () => Task.FromResult(token))
            .AddJsonProtocol(json => WireJson.Configure(json.PayloadSerializerOptions))
            .Build();
        await hub.StartAsync();
        return hub;
    }

    /// <summary>By default it waits for an adapter, which costs nothing.</summary>
    internal async Task<string> NewInstallationAsync(string driver = DriverSpec.Remote) =>
        (await Admin.PostAsync<Installation>("installations", SmallPlate.Spec(NewName()) with { Driver = new() { Type = driver } })).Id;

    internal async Task<string> NewTokenAsync(params Grant[] grants) =>
        (await Admin.PostAsync<ApiToken>("tokens", new NewApiToken(NewName(), grants))).Token;

    internal async Task<(string Name, HttpClient Browser)> NewPersonAsync(params Grant[] grants)
    {
        var person = await Admin.PostAsync<Person>("people", new NewPerson(NewName(), Password, grants));
        var browser = Client();
        Assert.Equal(
            HttpStatusCode.NoContent, await browser.StatusAsync("POST", "session", new SignInRequest(null, person.Name, Password)));
        return (person.Name, browser);
    }

    internal ControlRoom RoomOf(string installationId) => App.Services.GetRequiredService<Installations>()[installationId].Room;

    internal async Task<string> RaiseAsync(string installationId, Severity severity = Severity.Warning, string robotId = null)
    {
        await RoomOf(installationId)
            .Store.WriteAsync(new AttentionRaised(new(severity, "test", "It happened.", "Look.") { RobotId = robotId }));
        var requests = await Admin.GetAsync<Page<AttentionRequest>>($"attention?installationId={installationId}");
        return requests.Items.First(one => one.Code == "test").Id;
    }

    internal async Task<string> NewTaskAsync(string installationId) => (await App.Services.GetRequiredService<TaskStore>().AddAsync(
        new TaskInfo { Id = NewName(), InstallationId = installationId, Type = "park", Title = "Park", Parameters = WireJson.ToElement(new { }) })).Id;
}

internal static class Calls
{
    public static async Task<T> GetAsync<T>(this HttpClient client, string path) => await ReadAsync<T>(await client.GetAsync(path));

    public static async Task<T> PostAsync<T>(this HttpClient client, string path, object body = null) =>
        await ReadAsync<T>(await client.CallAsync("POST", path, body));

    public static Task<HttpResponseMessage> CallAsync(this HttpClient client, string method, string path, object body = null) =>
        client.SendAsync(
        new HttpRequestMessage(
            new HttpMethod(method), path)
        { Content = body is null ? null : JsonContent.Create(body, options: WireJson.Options) });

    public static async Task<HttpStatusCode> StatusAsync(this HttpClient client, string method, string path, object body = null) =>
        (await client.CallAsync(method, path, body)).StatusCode;

    private static async Task<T> ReadAsync<T>(HttpResponseMessage response)
    {
        Assert.True(response.IsSuccessStatusCode, $"{response.RequestMessage.RequestUri}: {await response.Content.ReadAsStringAsync()}");
        return await response.Content.ReadFromJsonAsync<T>(WireJson.Options);
    }
}
