using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

internal sealed record ReceivedPage(DateTime Time, string Path, Dictionary<string, string> Headers, string Body)
{
    public WebhookMessage Message => JsonElement.Parse(Body).As<WebhookMessage>();

    /// <summary>Of the request or the trouble that a signed message tells of.</summary>
    public string Code => Message.Request?.Code ?? Message.Code;
}

/// <summary>Takes every POST, on loopback.</summary>
internal sealed class PageReceiver(WebApplication app) : IAsyncDisposable
{
    private readonly ConcurrentQueue<ReceivedPage> pages = new();

    public static async Task<PageReceiver> StartAsync()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        var app = builder.Build();
        var receiver = new PageReceiver(app);
        app.Urls.Add("http://127.0.0.1:0");
        app.MapPost("/{path}", async context =>
        {
            var request = context.Request;
            var headers = request.Headers.ToDictionary(header => header.Key, header => $"{header.Value}", StringComparer.OrdinalIgnoreCase);
            var body = await new StreamReader(request.Body).ReadToEndAsync();
            receiver.pages.Enqueue(new ReceivedPage(DateTime.UtcNow, request.Path.Value[1..], headers, body));
        });
        await app.StartAsync();
        return receiver;
    }

    public WebhookSpec Hook(string path, WebhookFormat format = WebhookFormat.Json) =>
        new() { Url = $"{app.Urls.First()}/{path}", Format = format, AfterS = 0 };

    public List<ReceivedPage> At(string path) => [.. pages.Where(page => page.Path == path)];

    /// <summary>The first page of some sort, once there is one.</summary>
    public Task<ReceivedPage> FirstAsync(string path, Predicate<ReceivedPage> wanted = null) =>
        Eventually.Async(() => Task.FromResult(At(path).Find(wanted ?? (_ => true))), page => page is not null);

    public ValueTask DisposeAsync() => app.DisposeAsync();
}
