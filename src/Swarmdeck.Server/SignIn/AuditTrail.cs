using Swarmdeck.Contracts;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>Enters a request in the audit log just before its answer is sent. Bodies are never entered, as they may hold secrets.</summary>
internal sealed partial class AuditTrail(AuditStore store, TimeProvider time, IHostApplicationLifetime lifetime, ILogger<AuditTrail> logger)
{
    private const int LongestText = 500;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly object DetailKey = new();

    /// <summary>Says in words what a request did, where its path does not.</summary>
    public static void Describe(HttpContext context, string detail) => context.Items[DetailKey] = detail;

    public static string AddressOf(HttpContext context) => context.Connection.RemoteIpAddress?.ToString() ?? "";

    public void Follow(HttpContext context, string who, string? tokenName = null, string? installationId = null)
    {
        var action = $"{context.Request.Method} {context.Request.Path}";
        var address = AddressOf(context);
        var entered = false;

        // A client that hangs up gets no answer, but what it asked for may have been done.
        context.Response.OnStarting(EnterAsync);
        context.Response.OnCompleted(EnterAsync);

        async Task EnterAsync()
        {
            if (Interlocked.Exchange(ref entered, true))
                return;
            var made = context.Response.Headers.Location.FirstOrDefault();
            var entry = new AuditEntry(time.GetUtcNow().UtcDateTime, Clip(who), Clip(action), context.Response.StatusCode)
            {
                TokenName = tokenName,
                InstallationId = installationId is null ? null : Clip(installationId),
                Detail = (context.Items[DetailKey] as string ?? made) is { } detail ? Clip(detail) : null,
                Address = address,
            };
            var storing = Task.Run(() => StoreAsync(entry));

            // A 503 confirms nothing, and one that says that a Stop is not stored must not wait for the same database again.
            if (entry.Status != StatusCodes.Status503ServiceUnavailable)
                await storing.WaitAsync(Patience, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static string Clip(string text) =>
        string.Concat(text.EnumerateRunes().Take(LongestText).Select(letter => letter.Value < ' ' ? " " : letter.ToString()));

    /// <summary>While the database is away, the entry waits here, and the server's own log has it meanwhile.</summary>
    private async Task StoreAsync(AuditEntry entry)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await store.AddAsync(entry);
                return;
            }
            catch (Exception error)
            {
                if (attempt == 1)
                    LogUnstored(logger, entry, error.GetBaseException().Message);
                if (!Database.IsOutage(error))
                    return;
                await Task.Delay(Patience, time, lifetime.ApplicationStopping);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The audit log could not take {Entry}: {Cause}")]
    private static partial void LogUnstored(ILogger logger, AuditEntry entry, string cause);
}
