using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

/// <summary>Marks a route whose answer holds a secret, and so is never stored for replay.</summary>
internal sealed record SecretReply;

/// <summary>Answers a POST with a repeated <c>Idempotency-Key</c> with the first successful reply, across restarts too.</summary>
internal sealed class Idempotency(ReplyStore replies) : IMiddleware
{
    public const string Header = "Idempotency-Key";

    private readonly ConcurrentDictionary<string, Task> underWay = new();

    /// <summary>
    /// The id for what a request creates. It follows from the key, so a repeat finds what the first request stored even if the server
    /// died before it could store the reply.
    /// </summary>
    public static string NewId(HttpContext context) => KeyOf(context)?[..32] ?? Guid.NewGuid().ToString("N");

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        // A halt must not wait for the database, and a repeat of one must halt again: its first answer may no longer be true.
        if (context.Halts() || KeyOf(context) is not { } key)
        {
            await next(context);
            return;
        }

        var mine = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        while (underWay.GetOrAdd(key, mine.Task) is var first && first != mine.Task)
            await first.WaitAsync(context.RequestAborted);

        StoredReply reply;
        try
        {
            reply = await replies.FindAsync(key, context.RequestAborted) ?? await AnswerAsync(context, next, key);
        }
        finally
        {
            underWay.TryRemove(key, out _);
            mine.SetResult();
        }

        context.Response.StatusCode = reply.Status;
        context.Response.Headers.Location = reply.Location;
        if (reply.Body.Length > 0)
        {
            context.Response.ContentType ??= "application/json; charset=utf-8";
            await context.Response.Body.WriteAsync(reply.Body, context.RequestAborted);
        }
    }

    private static string? KeyOf(HttpContext context)
    {
        var request = context.Request;
        var replayable = HttpMethods.IsPost(request.Method) && context.Trait<SecretReply>() is null;
        if (!replayable || !request.Headers.TryGetValue(Header, out var given))
            return null;
        if (context.User.Identity is not { IsAuthenticated: true } who)
            return null;

        // One caller's key on one route says nothing of another's.
        var scoped = $"{who.Name}\n{request.Path}\n{Require.Text(given, 255, Header)}";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(scoped)));
    }

    private async Task<StoredReply> AnswerAsync(HttpContext context, RequestDelegate next, string key)
    {
        var response = context.Response;
        var wire = context.Response.Body;
        using var body = new MemoryStream();
        response.Body = body;
        try
        {
            await next(context);
        }
        finally
        {
            response.Body = wire;
        }

        var reply = new StoredReply(response.StatusCode, response.Headers.Location, body.ToArray());
        if (reply.Status is >= 200 and < 300 && !context.RequestAborted.IsCancellationRequested)
            await replies.AddAsync(key, reply);
        return reply;
    }
}
