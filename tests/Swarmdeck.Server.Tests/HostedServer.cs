using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Tests;

/// <summary>A server in this process, on a free loopback port, with an administrator's client for it.</summary>
internal sealed class HostedServer : IAsyncDisposable
{
    /// <summary>Stores that a release wrote grow older with each day, and must not be pruned under the test.</summary>
    private const double RetentionDays = 36_500;

    private readonly WebApplication app;

    private HostedServer(WebApplication app, string token)
    {
        this.app = app;
        Address = new Uri(app.Urls.First());
        Http = new HttpClient { BaseAddress = new Uri(Address, "api/v1/"), DefaultRequestHeaders = { Authorization = new("Bearer", token) } };
        Client = new(new HttpClient { BaseAddress = Address, DefaultRequestHeaders = { Authorization = new("Bearer", token) } });
    }

    public Uri Address { get; }

    /// <summary>Relative addresses are under <c>/api/v1/</c>.</summary>
    public HttpClient Http { get; }

    public SwarmdeckClient Client { get; }

    /// <param name="database">Null for SQLite.</param>
    public static async Task<HostedServer> StartAsync(string database, string dataFolder)
    {
        var settings = new ServerSettings
        {
            Urls = "http://127.0.0.1:0",
            Database = database,
            DataFolder = dataFolder,
            AdminToken = Guid.NewGuid().ToString("N"),
            RetentionDays = RetentionDays,
            LogLevel = LogLevel.Error,
        };
        var app = await SwarmdeckServer.CreateAsync(settings, default);
        await app.StartAsync();
        return new HostedServer(app, settings.AdminToken);
    }

    public Task<TaskInfo> FinishAsync(TaskInfo task) => Eventually.Async(() => Client.GetTaskAsync(task.Id, waitS: 5), now => now.Finished);

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        Http.Dispose();
    }
}
