using Microsoft.Net.Http.Headers;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Control;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Nodes;

/// <summary>
/// Sends a caller's halt to several nodes at once, which <see cref="Forwarding"/> cannot. Each copy has the caller's own credential, and
/// is checked and audited where it arrives.
/// </summary>
internal sealed class HaltRelay(Installations installations, Halts halts, Presence presence, TimeProvider time) : IDisposable
{
    /// <summary>On a cancel that is only for whichever node has the task open. The others refuse it without asking the database.</summary>
    private const string IfOpenHeader = "Swarmdeck-If-Open";

    /// <summary>A sound database says in far less time whose a task is.</summary>
    private static readonly TimeSpan LongestLookup = TimeSpan.FromMilliseconds(150);

    /// <summary>A node that has not answered by then is about to lose its leases.</summary>
    private static readonly TimeSpan LongestAnswer = Presence.Term;

    private readonly HttpClient client = new(new SocketsHttpHandler { UseProxy = false, UseCookies = false, AllowAutoRedirect = false })
    {
        Timeout = LongestAnswer,
    };

    public static bool IsOnlyAsking(HttpContext context) => context.Request.Headers.ContainsKey(IfOpenHeader);

    /// <summary>Whether this node holds an installation, as far as it knows.</summary>
    public bool IsHere(string installationId) =>
        installations.FindHeld(installationId) is { } host && presence.Renews(installationId, host.Room.Lease);

    /// <exception cref="TimeoutException">The stop is not confirmed.</exception>
    public Task<Installation> StopAsync(HttpContext context, string installationId)
    {
        var stopping = SendStopAsync(context, installationId);
        halts.Keep(new HaltOrder(installationId), stopping);
        return stopping;
    }

    /// <summary>
    /// Only the database knows whose a task is, so if that is slow or away every node is asked. True if one of them had the task, and
    /// its answer has been passed on.
    /// </summary>
    public async Task<bool> CancelledElsewhereAsync(HttpContext context, Task lookup)
    {
        await lookup.WaitAsync(LongestLookup, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (lookup.IsCompletedSuccessfully)
            return false;

        var others = presence.Census.Nodes.Where(node => node.Home != presence.Self.Home);
        await foreach (var reply in Task.WhenEach(others.Select(node => SendAsync(context, node, context.Request.Path)).ToList()))
        {
            using var answer = await reply;
            if (answer is null)
                continue;

            context.Response.StatusCode = (int)answer.StatusCode;
            context.Response.ContentType = answer.Content.Headers.ContentType?.ToString();
            context.Response.Headers.RetryAfter = answer.Headers.RetryAfter?.ToString();
            await answer.Content.CopyToAsync(context.Response.Body, context.RequestAborted);
            return true;
        }

        return false;
    }

    public void Dispose() => client.Dispose();

    private async Task<Installation> SendStopAsync(HttpContext context, string installationId)
    {
        var holder = presence.Census.HolderOf(installationId);
        using var answer = holder is null ? null : await SendAsync(context, holder, $"/api/v1/installations/{installationId}/stop");
        if (answer is null)
            throw new TimeoutException("No node that controls it can be reached. Stop it again.");
        if (!answer.IsSuccessStatusCode)
            throw new TimeoutException((await answer.Content.ReadFromJsonAsync<Problem>(WireJson.Options))?.Detail);
        return (await answer.Content.ReadFromJsonAsync<Installation>(WireJson.Options))!;
    }

    /// <summary>Null if the node cannot be reached, or says that this is not for it.</summary>
    private async Task<HttpResponseMessage?> SendAsync(HttpContext context, Node node, PathString path)
    {
        using var copy = new HttpRequestMessage(HttpMethod.Post, node.PeerUrl + path.ToUriComponent());
        copy.Headers.Add(Forwarding.PeerHeader, Forwarding.PassFor(node, context));
        copy.Headers.Add(IfOpenHeader, "true");
        foreach (var name in new[] { HeaderNames.Authorization, HeaderNames.Cookie }.Where(context.Request.Headers.ContainsKey))
            copy.Headers.TryAddWithoutValidation(name, context.Request.Headers[name].AsEnumerable());

        try
        {
            var answer = await client.SendAsync(copy);
            if (!answer.Headers.Contains(Forwarding.PeerHeader))
                return answer;
            answer.Dispose();
            return null;
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            return null;
        }
    }
}
