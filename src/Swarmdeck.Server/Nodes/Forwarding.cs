using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.Features;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Api;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;
using Yarp.ReverseProxy.Forwarder;

namespace Swarmdeck.Server.Nodes;

/// <summary>
/// In a cluster, passes each request whose subject is an installation or a task, an adapter's WebSocket too, to the node in
/// control. That node signs it in, checks and audits it as if it had come directly, so no route knows of the cluster.
/// </summary>
internal sealed class Forwarding(
    Gate gate, Installations installations, Halts halts, HaltRelay relay, Presence presence, Rounds rounds, IHttpForwarder forwarder,
    ServerSettings settings, TimeProvider time) : IMiddleware, IDisposable
{
    /// <summary>The receiving node's secret, then the scheme and address of the client.</summary>
    public const string PeerHeader = "Swarmdeck-Peer";

    /// <summary>Long enough for a takeover, so that a client sees a slow answer and no error.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(15);

    private static readonly ForwarderRequestConfig Request =
        new() { Version = HttpVersion.Version11, ActivityTimeout = TimeSpan.FromMinutes(20) };

    private readonly HttpMessageInvoker client = new(new SocketsHttpHandler
    {
        UseProxy = false,
        UseCookies = false,
        AllowAutoRedirect = false,
        ActivityHeadersPropagator = new ReverseProxyPropagator(DistributedContextPropagator.Current),
    });

    public static string PassFor(Node receiver, HttpContext client) =>
        $"{receiver.PeerSecret} {client.Request.Scheme} {client.Connection.RemoteIpAddress ?? IPAddress.None}";

    /// <summary>Lets only nodes in by the peers' port, and gives their requests the client's own address.</summary>
    public Task AdmitPeersAsync(HttpContext context, RequestDelegate next)
    {
        if (!IsFromPeer(context))
            return next(context);
        if (context.Request.Headers[PeerHeader].ToString().Split(' ') is not [var secret, var scheme, var address]
            || !CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(secret), Encoding.UTF8.GetBytes(presence.Self.PeerSecret!)))
        {
            // This is also what a node meets whose census still names the process that had this port before.
            return RefuseAsync(context);
        }

        context.Request.Scheme = scheme;
        context.Connection.RemoteIpAddress = IPAddress.TryParse(address, out var parsed) ? parsed : null;
        return next(context);
    }

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var subject = context.Trait<SubjectTrait>()?.Subject;
        var admitted = Caller.Of(context.User) is not null || context.Trait<IAllowAnonymous>() is not null;
        if (!admitted || subject is not (Subject.Installation or Subject.Task))
        {
            await next(context);
            return;
        }

        var subjectId = (string)context.GetRouteValue("id")!;
        var isCancel = subject == Subject.Task && context.Halts();
        if (isCancel && HaltRelay.IsOnlyAsking(context) && installations.WithOpenTask(subjectId) is null)
        {
            await RefuseAsync(context);
            return;
        }

        var lookup = gate.SubjectAsync(context);
        if (isCancel && !IsFromPeer(context) && await relay.CancelledElsewhereAsync(context, lookup))
            return;

        if ((await lookup).InstallationId is not { } id)
            await next(context);
        else if (context.Trait<LastingHalt>() is not null && context.Trait<AccessRule>()!.Refusal(Caller.Of(context.User)!, id) is null)
            await HaltAsync(context, next, new HaltOrder(id, isCancel ? subjectId : null));
        else if (!await ForwardedAsync(context, id, storeWillDo: subject == Subject.Task && HttpMethods.IsGet(context.Request.Method)))
            await next(context);
    }

    public void Dispose() => client.Dispose();

    private static Task RefuseAsync(HttpContext context)
    {
        context.Response.Headers[PeerHeader] = "refused";
        return Problems.WriteAsync(context, StatusCodes.Status421MisdirectedRequest, "This port is for the other nodes of the cluster.");
    }

    private bool IsFromPeer(HttpContext context) => context.Connection.LocalPort == settings.Cluster!.PeerPort;

    /// <summary>While a halt is on its way, this node knows of it too, in case that it is the one to take over.</summary>
    private async Task HaltAsync(HttpContext context, RequestDelegate next, HaltOrder order)
    {
        var settled = new TaskCompletionSource();
        if (!relay.IsHere(order.InstallationId) && !IsFromPeer(context))
            halts.Keep(order, settled.Task);

        try
        {
            if (!await ForwardedAsync(context, order.InstallationId, storeWillDo: false))
                await next(context);
            if (context.Response.StatusCode < StatusCodes.Status500InternalServerError)
                settled.SetResult();
        }
        catch (InputException)
        {
            settled.SetResult();
            throw;
        }
        finally
        {
            settled.TrySetCanceled();
        }
    }

    /// <summary>False if the request is for this node to answer after all.</summary>
    /// <param name="storeWillDo">The answer is only a little less fresh from the database, so it need not wait for a takeover.</param>
    private async Task<bool> ForwardedAsync(HttpContext context, string installationId, bool storeWillDo)
    {
        if (installations.Closed && IsFromPeer(context))
        {
            await RefuseAsync(context);
            return true;
        }

        // A halt waits for no word on whether a lapsed lease can be renewed.
        if (installations.FindHeld(installationId)?.Room.Lease.Held == true || (context.Halts() && relay.IsHere(installationId)))
            return false;
        if (presence.Census.HolderOf(installationId) is not { } known || known.Id == presence.Self.Id)
            await rounds.RecountAsync(context.RequestAborted);

        for (var began = time.GetTimestamp(); time.GetElapsedTime(began) < LongestWait && !installations.Closed;)
        {
            var counted = rounds.Ended.Next;
            var census = presence.Census;
            if (!census.Holders.ContainsKey(installationId) || relay.IsHere(installationId))
                return false;

            // A request that lay in a frozen node's socket was given up long ago, so what one node passed on, no other passes further.
            if (IsFromPeer(context))
            {
                await RefuseAsync(context);
                return true;
            }

            if (census.HolderOf(installationId) is { } holder && holder.Home != presence.Self.Home && await TrySendAsync(context, holder))
                return true;
            if (storeWillDo)
                return false;
            await counted.WaitAsync(LongestWait, time, context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            context.RequestAborted.ThrowIfCancellationRequested();
        }

        throw new TimeoutException($"No node that controls {installationId} can be reached. Nothing was changed; try again.");
    }

    /// <summary>False if the request may be sent again.</summary>
    private async Task<bool> TrySendAsync(HttpContext context, Node holder)
    {
        // A body that is kept can be sent again; only small ones come this way, as uploads belong to no installation.
        if (context.Features.GetRequiredFeature<IHttpRequestBodyDetectionFeature>().CanHaveBody)
            await RequestBuffer.ReadAsync(context);
        var ours = context.Response.Headers.ToList();
        var transformer = new ToPeer(holder);
        context.Response.Headers.Clear();

        using var gone = new CancellationTokenSource();
        var sending = forwarder.SendAsync(context, holder.PeerUrl!, client, Request, transformer, gone.Token).AsTask();
        while (await Task.WhenAny(sending, rounds.Ended.Next) != sending)
        {
            if (presence.Census.Nodes.All(node => node.Id != holder.Id))
                await gone.CancelAsync();
        }

        if ((await sending == ForwarderError.None && !transformer.Refused) || context.Response.HasStarted
            || context.RequestAborted.IsCancellationRequested)
        {
            return true;
        }

        var error = context.GetForwarderErrorFeature()?.Exception;
        context.Response.Clear();
        ours.ForEach(context.Response.Headers.Add);
        if ((error as BadHttpRequestException ?? error?.GetBaseException() as BadHttpRequestException) is { } bad)
            throw bad;
        var neverArrived = transformer.Refused || error is HttpRequestException { HttpRequestError: HttpRequestError.ConnectionError };
        if (neverArrived || IsRepeatable(context.Request))
            return false;
        throw new TimeoutException(
            $"Node {holder.Name} was lost with this request in hand, so it may have taken effect. "
            + "With an Idempotency-Key, it is safe to repeat.");
    }

    private static bool IsRepeatable(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || request.Headers.ContainsKey(Idempotency.Header) || request.HttpContext.Halts();

    private sealed class ToPeer(Node holder) : HttpTransformer
    {
        public bool Refused { get; private set; }

        public override async ValueTask TransformRequestAsync(
            HttpContext httpContext, HttpRequestMessage proxyRequest, string destinationPrefix, CancellationToken cancellationToken)
        {
            await base.TransformRequestAsync(httpContext, proxyRequest, destinationPrefix, cancellationToken);
            proxyRequest.Headers.Remove(PeerHeader);
            proxyRequest.Headers.Add(PeerHeader, PassFor(holder, httpContext));
        }

        public override ValueTask<bool> TransformResponseAsync(
            HttpContext httpContext, HttpResponseMessage? proxyResponse, CancellationToken cancellationToken)
        {
            Refused = proxyResponse?.Headers.Contains(PeerHeader) == true;
            return Refused ? ValueTask.FromResult(false) : base.TransformResponseAsync(httpContext, proxyResponse, cancellationToken);
        }
    }
}
