using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Escalation;

/// <summary>Makes a webhook of a spec. A key that its format has no use for is refused, not ignored.</summary>
internal static class WebhookCheck
{
    private const int MostAddressees = 50;
    private const int LongestText = 320;
    private const int LongestPassword = 1000;
    private const double SecondsPerDay = 86_400;

    public static Webhook WebhookOf(WebhookSpec spec)
    {
        var isMail = spec.Format == WebhookFormat.Email;
        var isHeartbeat = spec.Format == WebhookFormat.Heartbeat;
        RefuseUnless(isMail, spec.To ?? (object?)spec.From, "to and from are only for the format email.");
        RefuseUnless(
            isMail || spec.Format == WebhookFormat.Ntfy, spec.Username ?? spec.Password, "username and password are for email and ntfy.");
        RefuseUnless(isHeartbeat, spec.EveryS, "everyS is only for the format heartbeat.");
        RefuseUnless(!isHeartbeat, spec.InstallationId, "A heartbeat is of the whole server, and takes no installationId.");
        CheckSignIn(spec);
        if (isMail)
            CheckAddresses(spec);

        var afterS = Require.InRange(spec.AfterS, 0, SecondsPerDay, "afterS");
        return new Webhook(Guid.NewGuid().ToString("N"), UrlOf(spec).AbsoluteUri, afterS, spec.LeastSeverity, spec.InstallationId)
        {
            Format = spec.Format,
            To = spec.To,
            From = spec.From,
            Username = spec.Username,
            EveryS = isHeartbeat ? Require.InRange(spec.EveryS ?? Heartbeats.UsualPeriodS, 1, SecondsPerDay, "everyS") : null,
        };
    }

    private static void RefuseUnless(bool hasUse, object? given, string message)
    {
        if (!hasUse && given is not null)
            throw new InputException(message);
    }

    private static Uri UrlOf(WebhookSpec spec)
    {
        string[] schemes = spec.Format == WebhookFormat.Email ? ["smtp", "smtps"] : ["https", "http"];
        var text = Require.Text(spec.Url, 2000, "url");
        if (!Uri.TryCreate(text, UriKind.Absolute, out var url) || !schemes.Contains(url.Scheme) || url.Host == "")
            throw new InputException($"url must begin with {schemes[0]}:// or {schemes[1]}://, and name a host.");
        if (url.UserInfo.Length > 0)
            throw new InputException("url must hold no name or password. For email and ntfy, give them as username and password.");
        return url;
    }

    private static void CheckSignIn(WebhookSpec spec)
    {
        if (spec.Username is not null)
            Require.Text(spec.Username, LongestText, "username");
        if (spec.Password is not null)
            Require.Text(spec.Password, LongestPassword, "password");

        var isToken = spec is { Format: WebhookFormat.Ntfy, Username: null, Password: { } token } && token.All(char.IsAscii);
        if (!isToken && (spec.Username is null) != (spec.Password is null))
            throw new InputException("Give both username and password, or for ntfy an access token alone as password.");
    }

    private static void CheckAddresses(WebhookSpec spec)
    {
        if (spec is not { From: { } sender, To.Count: > 0 and <= MostAddressees })
            throw new InputException($"The format email needs from, and 1 to {MostAddressees} addresses in to.");
        if (spec.To.Append(sender).FirstOrDefault(one => !Mail.IsAddress(Require.Text(one, LongestText, "An e-mail address"))) is { } wrong)
            throw new InputException($"'{wrong}' is not an e-mail address.");
    }
}
