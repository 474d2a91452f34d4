using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>Makes one attempt at a delivery, signed as the Standard Webhooks specification has it, and stores what came of it.</summary>
internal sealed class WebhookSender(DeliveryStore queue, TimeProvider time) : IDisposable
{
    private const string SecretPrefix = "whsec_";
    private const double LongestPauseS = 300;
    private static readonly TimeSpan Perseverance = TimeSpan.FromDays(1);

    private readonly HttpClient direct = Client(useProxy: false);
    private readonly HttpClient usual = Client(useProxy: true);

    public static TimeSpan Timeout { get; } = TimeSpan.FromSeconds(10);

    public static string NewSecret() => SecretPrefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(32));

    public async Task SendAsync(Attempt attempt, CancellationToken stopping)
    {
        var (taken, outcome) = await PostAsync(attempt, stopping);
        var worthRetrying = time.GetUtcNow().UtcDateTime - attempt.FirstDueAt < Perseverance;
        var state = (taken, worthRetrying) switch
        {
            (true, _) => DeliveryState.Delivered,
            (false, true) => DeliveryState.Pending,
            (false, false) => DeliveryState.Failed,
        };
        var pauseS = Math.Min(Math.Pow(2, attempt.Number - 1), LongestPauseS);
        await queue.SettleAsync(attempt, state, outcome, TimeSpan.FromSeconds(pauseS));
    }

    public void Dispose()
    {
        direct.Dispose();
        usual.Dispose();
    }

    /// <summary>It follows no redirect, so a message goes only where an administrator said.</summary>
    private static HttpClient Client(bool useProxy) => new(
        new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, UseProxy = useProxy, PooledConnectionLifetime = Timeout })
    {
        Timeout = Timeout,
    };

    private async Task<(bool Taken, string Outcome)> PostAsync(Attempt attempt, CancellationToken stopping)
    {
        var url = new Uri(attempt.Url);
        var timestamp = time.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var key = Convert.FromBase64String(attempt.Secret[SecretPrefix.Length..]);
        var signature = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{attempt.DeliveryId}.{timestamp}.{attempt.Body}"));
        using var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new StringContent(attempt.Body, Encoding.UTF8, "application/json"),
            Headers =
            {
                { "User-Agent", "Swarmdeck" },
                { "webhook-id", attempt.DeliveryId },
                { "webhook-timestamp", timestamp },
                { "webhook-signature", $"v1,{Convert.ToBase64String(signature)}" },
            },
        };
        try
        {
            using var response =
                await (url.IsLoopback ? direct : usual).SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stopping);
            return (response.IsSuccessStatusCode, $"Answered {(int)response.StatusCode}.");
        }
        catch (HttpRequestException error)
        {
            return (false, error.Message);
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return (false, $"No answer within {Timeout.TotalSeconds} s.");
        }
    }
}
