using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

/// <summary>Marks a route whose answer holds a secret, and so is never stored for replay.</summary>
internal sealed record SecretReply;

/// <summary>Marks a route that deletes what a POST made. That POST's stored reply is then no longer true.</summary>
internal sealed record UndoesCreation;

/// <summary>
/// Answers a POST with a repeated <c>Idempotency-Key</c> with the first successful reply, across restarts too, and refuses the key with
/// any other request. A key lasts no longer than what it made, or the installation that it was sent to.
/// </summary>
internal sealed class Idempotency(ReplyStore replies, Gate gate) : IMiddleware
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
            if (context.Trait<UndoesCreation>() is not null && context.Response.StatusCode == StatusCodes.Status204NoContent)
                await replies.ForgetAsync(LocationOf(context.Request));
            return;
        }

        var hash = await RequestHash.OfAsync(context);

        var mine = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        while (underWay.GetOrAdd(key, mine.Task) is var first && first != mine.Task)
            await first.WaitAsync(context.RequestAborted);

        StoredReply reply;
        try
        {
            var use = await replies.UseAsync(key, hash, (await gate.SubjectAsync(context)).InstallationId);
            if ((use.RequestHash ?? hash) != hash)
                throw new ReusedKeyException();
            reply = use.Reply ?? await AnswerAsync(context, next, key, use.IsFirst);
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

    /// <summary>Its path, as the Location of a reply has it.</summary>
    private static string LocationOf(HttpRequest request) =>
        string.Join('/', request.Path.Value!.TrimEnd('/').Split('/').Select(Uri.EscapeDataString));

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

    /// <param name="isFirst">If not, an earlier try may have taken effect, so no refusal of this one frees the key.</param>
    private async Task<StoredReply> AnswerAsync(HttpContext context, RequestDelegate next, string key, bool isFirst)
    {
        var response = context.Response;
        var wire = context.Response.Body;
        using var body = new MemoryStream();
        response.Body = body;
        try
        {
            await next(context);
        }
        catch (Exception error) when (isFirst && error is InputException or BadHttpRequestException)
        {
            await replies.FreeAsync(key);
            throw;
        }
        finally
        {
            response.Body = wire;
        }

        var reply = new StoredReply(response.StatusCode, response.Headers.Location, body.ToArray());
        if (reply.Status is >= 200 and < 300 && !context.RequestAborted.IsCancellationRequested)
            await replies.AnswerAsync(key, reply);
        else if (isFirst && reply.Status is >= 400 and < 500)
            await replies.FreeAsync(key);
        return reply;
    }
}

internal sealed class ReusedKeyException() : Exception(
    $"This {Idempotency.Header} was first sent with another body or query, so nothing was done. Give each new request a new key.");
