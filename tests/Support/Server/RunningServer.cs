using System.Diagnostics;
using System.Globalization;
using System.Net.Http.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Tests;

/// <summary>
/// A server on a free loopback port, with a data folder and a database of its own, and an administrator's client for it. It is hosted in
/// this process, which is quick, or started as a process of its own for a test that kills it or reads its log.
/// </summary>
internal sealed class RunningServer : IDisposable
{
    private const string AnyPort = "http://127.0.0.1:0";

    /// <summary>Stores that a release wrote grow older with each day, and must not be pruned under a test.</summary>
    private const double HostedRetentionDays = 36_500;

    private readonly ScratchFolder data = new();
    private readonly Func<string[], ProcessStartInfo> tool;
    private readonly string[] arguments;
    private WebApplication hosted;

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

    /// <summary>Null where it is hosted in this process.</summary>
    public Daemon Daemon { get; private set; }

    /// <summary>The link that the server printed.</summary>
    public Uri SignInLink { get; private set; }

    public Uri Address => new(SignInLink, "/");

    /// <summary>Relative addresses are under <c>/api/v1/</c>.</summary>
    public HttpClient Http { get; private set; }

    /// <summary>Of a server that is hosted in this process.</summary>
    public IServiceProvider Services => hosted.Services;

    /// <summary>Changes the settings of each start in this process.</summary>
    public Func<ServerSettings, ServerSettings> Adjust { get; set; } = settings => settings;

    public SwarmdeckClient Client { get; private set; }

    /// <param name="database">Null for SQLite.</param>
    /// <param name="prepare">Fills the data folder before the server first opens it.</param>
    public static async Task<RunningServer> HostAsync(string database = null, bool demo = false, Func<string, Task> prepare = null)
    {
        var server = new RunningServer(database, null, []);
        await (prepare?.Invoke(server.DataFolder) ?? Task.CompletedTask);
        await server.HostAtAsync(AnyPort, demo);
        return server;
    }

    public static async Task<RunningServer> StartAsync(Store store = Store.Sqlite, params string[] arguments) =>
        await StartAsync(store == Store.Postgres ? await TestDatabase.NewPostgresAsync() : null, Tool.StartInfo, arguments);

    /// <param name="tool">Makes the command for some arguments.</param>
    public static async Task<RunningServer> StartAsync(string database, Func<string[], ProcessStartInfo> tool, params string[] arguments)
    {
        var server = new RunningServer(database, tool, arguments);
        await server.LaunchAsync(AnyPort);
        return server;
    }

    /// <summary>Starts another server in the same way as this one, with the same administrator's token.</summary>
    public async Task<RunningServer> StartBesideAsync(string database, params string[] others)
    {
        var server = new RunningServer(database, tool, others) { Token = Token };
        await (tool is null ? server.HostAtAsync(AnyPort, demo: false) : server.LaunchAsync(AnyPort));
        return server;
    }

    /// <summary>Kills it with SIGKILL if it still runs, and starts it again on the same port and data.</summary>
    public Task RestartAsync()
    {
        Daemon.Dispose();
        Http.Dispose();
        return LaunchAsync(Address.GetLeftPart(UriPartial.Authority));
    }

    /// <summary>Kills it with SIGKILL, and goes on in this process on the same port and data, for a test that kills it only once.</summary>
    public Task KillAndHostAsync()
    {
        Assert.Empty(arguments);
        Daemon.Dispose();
        Daemon = null;
        Http.Dispose();
        return HostAtAsync(Address.GetLeftPart(UriPartial.Authority), demo: false);
    }

    /// <summary>Stops a server that is hosted in this process, and starts it again on the same port and data.</summary>
    public async Task RehostAsync(Func<Task> meanwhile = null)
    {
        await StopHostingAsync();
        await (meanwhile?.Invoke() ?? Task.CompletedTask);
        await HostAtAsync(Address.GetLeftPart(UriPartial.Authority), demo: false);
    }

    /// <summary>A client with a token that has these grants, and that the server has not yet been sent.</summary>
    public async Task<HttpClient> ScriptAsync(params Grant[] grants) =>
        ScriptWith((await PostAsync<ApiToken>("tokens", new NewApiToken("script", grants))).Token);

    public HttpClient ScriptWith(string token) =>
        new() { BaseAddress = Http.BaseAddress, DefaultRequestHeaders = { Authorization = new("Bearer", token) } };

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

    /// <summary>The sum over all its labels. The page is kept for a moment, so a change shows only eventually.</summary>
    public async Task<double> MetricAsync(string name) => (await Http.GetStringAsync("/metrics")).Split('\n')
        .Where(line => line.StartsWith($"swarmdeck_{name}{{", StringComparison.Ordinal))
        .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));

    public void Dispose()
    {
        if (hosted is not null)
            Task.Run(StopHostingAsync).Wait();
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
        Connect(new Uri((await Daemon.LineWithAsync("/sign-in?token=")).Trim()));
    }

    private async Task HostAtAsync(string url, bool demo)
    {
        var settings = new ServerSettings
        {
            Urls = url,
            Database = Database,
            DataFolder = DataFolder,
            AdminToken = Token,
            Demo = demo,
            RetentionDays = HostedRetentionDays,
            LogLevel = LogLevel.Error,
        };
        hosted = await SwarmdeckServer.CreateAsync(Adjust(settings), default);
        await hosted.StartAsync();
        Connect(new Uri($"{hosted.Urls.First()}/sign-in?token={hosted.Services.GetRequiredService<AdminTokens>().LinkToken}"));
    }

    private void Connect(Uri signInLink)
    {
        SignInLink = signInLink;
        Http = ClientAt(new Uri(Address, "api/v1/"));
        Client = new SwarmdeckClient(ClientAt(Address));
    }

    private HttpClient ClientAt(Uri root) => new() { BaseAddress = root, DefaultRequestHeaders = { Authorization = new("Bearer", Token) } };

    private async Task StopHostingAsync()
    {
        await hosted.StopAsync();
        await hosted.DisposeAsync();
    }

    private async Task EnsureAsync(HttpResponseMessage response)
    {
        if (!response.IsSuccessStatusCode)
            Assert.Fail($"{response.RequestMessage.RequestUri} answered {response.StatusCode}: {await response.Content.ReadAsStringAsync()}\n{Daemon?.Log}");
    }

    private async Task<T> ReadAsync<T>(HttpResponseMessage response)
    {
        await EnsureAsync(response);
        return await response.Content.ReadFromJsonAsync<T>(WireJson.Options);
    }
}
