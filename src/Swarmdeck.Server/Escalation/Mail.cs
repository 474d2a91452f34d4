using System.Net.Sockets;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;

namespace Swarmdeck.Server.Escalation;

/// <summary>Sends a message as plain-text mail.</summary>
internal static class Mail
{
    private const int SubmissionPort = 587;
    private const int TlsPort = 465;

    public static bool IsAddress(string text) => MailboxAddress.TryParse(text, out var mailbox) && mailbox.Domain != "";

    public static async Task<Outcome> SendAsync(Envelope envelope, TimeProvider time, CancellationToken cancellation)
    {
        var (webhook, _, password) = envelope.Recipient;
        var server = new Uri(webhook.Url);
        var isTls = server.Scheme == "smtps";

        // A password never crosses a network in the clear.
        var security = (isTls, NeedsTls: password is not null && !server.IsLoopback) switch
        {
            (true, _) => SecureSocketOptions.SslOnConnect,
            (_, true) => SecureSocketOptions.StartTls,
            _ when server.IsLoopback => SecureSocketOptions.None,
            _ => SecureSocketOptions.StartTlsWhenAvailable,
        };
        var usualPort = isTls ? TlsPort : SubmissionPort;

        using var letter = LetterOf(envelope, time);
        using var client = new SmtpClient { CheckCertificateRevocation = false };
        try
        {
            await client.ConnectAsync(server.IdnHost, server.Port > 0 ? server.Port : usualPort, security, cancellation);
            if (webhook.Username is { } name && password is not null)
                await client.AuthenticateAsync(name, password, cancellation);
            await client.SendAsync(letter, cancellation);
            await client.DisconnectAsync(quit: true, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return new Outcome(true, "The mail server took it.");
        }
        catch (Exception error) when (error is SocketException or IOException or CommandException or ProtocolException
            or AuthenticationException or SslHandshakeException or ServiceNotAuthenticatedException or NotSupportedException)
        {
            return new Outcome(false, error.Message.Split('\n')[0].Trim());
        }
    }

    private static MimeMessage LetterOf(Envelope envelope, TimeProvider time)
    {
        var webhook = envelope.Recipient.Webhook;
        var sender = MailboxAddress.Parse(webhook.From!);
        var letter = new MimeMessage
        {
            Subject = envelope.Heading,
            Date = time.GetUtcNow(),
            MessageId = $"{envelope.DeliveryId}@swarmdeck.invalid",
            Body = new TextPart("plain") { Text = envelope.Message.Text },
            From = { sender },
            // So that no out-of-office reply comes back.
            Headers = { { "Auto-Submitted", "auto-generated" } },
        };
        letter.To.AddRange(webhook.To!.Select(address => MailboxAddress.Parse(address)));
        return letter;
    }
}
