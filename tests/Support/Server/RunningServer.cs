using System.Diagnostics;
using System.Net.Http.Json;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <summary>
/// A real server process on a free loopback port, with a data folder and a database of its own, and an administrator's client for it.
/// </summary>
internal sealed class RunningServer : IDisposable
{
    private readonly ScratchFolder data = new();
    private readonly Func<string[], ProcessStartInfo> tool;
    private readonly string[] arguments;

    private RunningServer(string database, Func<string[], ProcessStartInfo> tool, string[] arguments)
    {
        Database = database;
        this.tool = tool;
        this.arguments = arguments;
    }

    public string Token { get; private init; } = Guid.NewGuid().ToString("N");

    /// <summary>Null for SQLite.</summary>
    public string Database { get; }

    public string DataFolder => data.Root;

    public Daemon Daemon { get; private set; }

    /// <summary>The link that the server printed.</summary>
    public Uri SignInLink { get; private set; }

    public Uri Address => new(SignInLink, "/");

    /// <summary>Relative addresses are under <c>/api/v1/</c>.</summary>
    public HttpClient Http { get; private set; }

    public static async Task<RunningServer> StartAsync(Store store = Store.Sqlite, params string[] arguments) =>
        await StartAsync(store == Store.Postgres ? await TestDatabase.NewPostgresAsync() : null, Tool.StartInfo, arguments);

    /// <param name="tool">Makes the command for some arguments.</param>
    public static async Task<RunningServer> StartAsync(string database, Func<string[], ProcessStartInfo> tool, params string[] arguments)
    {
        var server = new RunningServer(database, tool, arguments);
        await server.LaunchAsync("http://127.0.0.1:0");
        return server;
    }

    /// <summary>Starts another server with the same administrator's token.</summary>
    public async Task<RunningServer> StartBesideAsync(string database, params string[] others)
    {
        var server = new RunningServer(database, tool, others) { Token = Token };
        await server.LaunchAsync("http://127.0.0.1:0");
        return server;
    }

    /// <summary>Kills it with SIGKILL if it still runs, and starts it again on the same port and data.</summary>
    public Task RestartAsync()
    {
        Daemon.Dispose();
        Http.Dispose();
        return LaunchAsync(Address.GetLeftPart(UriPartial.Authority));
    }

    public async Task<T> GetAsync<T>(string path) => await ReadAsync<T>(await Http.GetAsync(path));

    public async Task<T> PostAsync<T>(string path, object body = null) => await ReadAsync<T>(await TryPostAsync(path, body));

    public async Task PostAsync(string path, object body = null) => await EnsureAsync(await TryPostAsync(path, body));

    public Task<HttpResponseMessage> TryPostAsync(string path, object body = null) =>
        Http.PostAsync(path, body as HttpContent ?? (body is null ? null : JsonContent.Create(body, options: WireJson.Options)));

    public Task<Installation> CreateAsync(InstallationSpec spec) => PostAsync<Installation>("installations", spec);

    public Task<TaskInfo> SubmitAsync(string installationId, object request) =>
        PostAsync<TaskInfo>($"installations/{installationId}/tasks", request);

    public Task<TaskInfo> FinishAsync(TaskInfo task) => UntilAsync<TaskInfo>($"tasks/{task.Id}?waitS=5", now => now.Finished);

    public Task<T> UntilAsync<T>(string path, Func<T, bool> wanted) =>
        Eventually.Async(() => GetAsync<T>(path), wanted, $"a state of {path}");

    public void Dispose()
    {
        Daemon?.Dispose();
        Http?.Dispose();
        data.Dispose();
    }

    private async Task LaunchAsync(string url)
    {
        var start = tool(["serve", "--urls", url, "--data", data.Root, .. arguments]);
        start.Environment["SWARMDECK_ADMIN_TOKEN"] = Token;
        start.Environment["SWARMDECK_DATABASE"] = Database;
        Daemon = new Daemon(start);
        SignInLink = new Uri((await Daemon.LineWithAsync("/sign-in?token=")).Trim());
        Http = new HttpClient { BaseAddress = new Uri(Address, "api/v1/"), DefaultRequestHeaders = { Authorization = new("Bearer", Token) } };
    }

    private async Task EnsureAsync(HttpResponseMessage response)
    {
        if (!response.IsSuccessStatusCode)
            Assert.Fail($"{response.RequestMessage.RequestUri} answered {response.StatusCode}: {await response.Content.ReadAsStringAsync()}\n{Daemon.Log}");
    }

    private async Task<T> ReadAsync<T>(HttpResponseMessage response)
    {
        await EnsureAsync(response);
        return await response.Content.ReadFromJsonAsync<T>(WireJson.Options);
    }
}
