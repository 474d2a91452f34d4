using System.Security.Cryptography;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>One message on its way to one address.</summary>
/// <param name="DeliveryId">The same for every attempt.</param>
internal sealed record Envelope(Recipient Recipient, string DeliveryId, WebhookMessage Message)
{
    /// <summary>
    /// A line for a subject or a title. It holds none of a user's text, as an installation's id is only letters and digits.
    /// </summary>
    public string Heading => Message switch
    {
        { Request: { } request } => $"Swarmdeck: {request.Severity} on {request.InstallationId} ({request.Code})",
        { Type: MemoryPager.Recovered } => $"Swarmdeck: over ({Message.Code})",
        { Code: { } code } => $"Swarmdeck: {Message.Severity} on the server ({code})",
        _ => $"Swarmdeck: {Message.Type}",
    };
}

internal sealed record Outcome(bool Taken, string Words);

/// <summary>Makes one attempt at a delivery, by the way that its webhook's format takes. It needs nothing of the store.</summary>
internal sealed class WebhookSender(TimeProvider time) : IDisposable
{
    public const string SecretPrefix = "whsec_";

    private const double LongestPauseS = 300;

    private readonly HttpClient direct = Client(useProxy: false);
    private readonly HttpClient usual = Client(useProxy: true);

    public static TimeSpan Timeout { get; } = TimeSpan.FromSeconds(10);

    public static string NewSecret() => SecretPrefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public static TimeSpan PauseAfter(int attempts) => TimeSpan.FromSeconds(Math.Min(Math.Pow(2, attempts - 1), LongestPauseS));

    public async Task<Outcome> SendAsync(Envelope envelope, CancellationToken stopping)
    {
        var webhook = envelope.Recipient.Webhook;
        if (webhook.Url == "")
            return new Outcome(false, webhook.Trouble!);

        using var patience = new CancellationTokenSource(Timeout, time);
        using var over = CancellationTokenSource.CreateLinkedTokenSource(patience.Token, stopping);
        try
        {
            return await (webhook.Format == WebhookFormat.Email
                ? Mail.SendAsync(envelope, time, over.Token)
                : PostAsync(envelope, over.Token));
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return new Outcome(false, $"No answer within {Timeout.TotalSeconds} s.");
        }
    }

    public void Dispose()
    {
        direct.Dispose();
        usual.Dispose();
    }

    /// <summary>It follows no redirect, so a message goes only where an administrator said.</summary>
    private static HttpClient Client(bool useProxy) => new(
        new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, UseProxy = useProxy, PooledConnectionLifetime = Timeout });

    private async Task<Outcome> PostAsync(Envelope envelope, CancellationToken cancellation)
    {
        using var request = HttpFormats.RequestFor(envelope, time.GetUtcNow());
        try
        {
            var client = request.RequestUri!.IsLoopback ? direct : usual;
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation);
            var unsigned = envelope.Recipient.SigningSecret is null ? " It went unsigned." : "";
            return new Outcome(response.IsSuccessStatusCode, $"Answered {(int)response.StatusCode}.{unsigned}");
        }
        catch (HttpRequestException error)
        {
            return new Outcome(false, error.Message);
        }
    }
}
