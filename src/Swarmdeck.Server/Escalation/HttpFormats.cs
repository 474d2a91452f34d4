using System.Globalization;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Escalation;

/// <summary>A message as each sort of receiver takes it. Its text can hold a user's, such as a field's name, and stays only text.</summary>
internal static partial class HttpFormats
{
    /// <summary>ntfy makes an attachment of a message over 4,096 bytes.</summary>
    private const int LongestNtfyBytes = 4000;

    public static HttpRequestMessage RequestFor(Envelope envelope, DateTimeOffset now)
    {
        var webhook = envelope.Recipient.Webhook;
        var request = new HttpRequestMessage(HttpMethod.Post, webhook.Url)
        {
            Headers = { { "User-Agent", "Swarmdeck" }, { "webhook-id", envelope.DeliveryId } },
        };
        Action<HttpRequestMessage, Envelope> fill = webhook.Format switch
        {
            WebhookFormat.Slack => ForSlack,
            WebhookFormat.Ntfy => ForNtfy,
            _ => (_, _) => Signed(request, envelope, now),
        };
        fill(request, envelope);
        return request;
    }

    /// <summary>As the Standard Webhooks specification has it.</summary>
    private static void Signed(HttpRequestMessage request, Envelope envelope, DateTimeOffset now)
    {
        var body = JsonSerializer.Serialize(envelope.Message, WireJson.Options);
        var timestamp = now.ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        request.Content = new StringContent(body, Encoding.UTF8, "application/json");
        request.Headers.Add("webhook-timestamp", timestamp);
        if (envelope.Recipient.SigningSecret is not { } secret)
            return;

        var key = Convert.FromBase64String(secret[WebhookSender.SecretPrefix.Length..]);
        var signature = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"{envelope.DeliveryId}.{timestamp}.{body}"));
        request.Headers.Add("webhook-signature", $"v1,{Convert.ToBase64String(signature)}");
    }

    /// <summary>
    /// Slack makes links and mentions of what is between angle brackets. Chats that take its format also find mentions of everybody, and
    /// Markdown links, in plain text; a space of no width breaks those and shows the same.
    /// </summary>
    private static void ForSlack(HttpRequestMessage request, Envelope envelope)
    {
        var escaped = envelope.Message.Text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");
        var body = new { text = ChatMarkup().Replace(escaped, "$0\u200B"), mrkdwn = false, unfurl_links = false, unfurl_media = false };
        request.Content = new StringContent(JsonSerializer.Serialize(body), Encoding.UTF8, "application/json");
    }

    private static void ForNtfy(HttpRequestMessage request, Envelope envelope)
    {
        var text = new byte[LongestNtfyBytes];
        Encoding.UTF8.GetEncoder().Convert(envelope.Message.Text, text, flush: true, out _, out var length, out _);
        request.Content = new ByteArrayContent(text, 0, length) { Headers = { ContentType = new("text/plain", "utf-8") } };
        request.Headers.Add("Title", envelope.Heading);
        request.Headers.Add("X-Priority", envelope.Message.Severity switch
        {
            Severity.Critical => "5",
            Severity.Warning => "4",
            _ => "3",
        });
        request.Headers.Authorization = (envelope.Recipient.Webhook.Username, envelope.Recipient.Password) switch
        {
            (_, null) => null,
            (null, var token) => new AuthenticationHeaderValue("Bearer", token),
            var (name, password) => new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"{name}:{password}"))),
        };
    }

    [GeneratedRegex(@"@(?=channel|here|all|everyone)|\](?=\()", RegexOptions.IgnoreCase)]
    private static partial Regex ChatMarkup();
}
