namespace Swarmdeck.Contracts;

/// <summary>What an address is sent.</summary>
public enum WebhookFormat
{
    /// <summary>A signed <see cref="WebhookMessage"/>.</summary>
    Json,

    /// <summary>For an incoming webhook of Slack, or of a chat that takes the same.</summary>
    Slack,

    /// <summary>For the address of an ntfy topic.</summary>
    Ntfy,

    /// <summary>Plain-text mail, through an SMTP server.</summary>
    Email,

    /// <summary>No pages, but a sign of life at a steady rate, for a monitor that calls somebody when it is missed.</summary>
    Heartbeat,
}

/// <summary>An address that is told of attention requests that nobody answers, and of the server's own troubles.</summary>
public sealed record WebhookSpec
{
    /// <summary>http or https; for mail, the server as <c>smtp://HOST:PORT</c> or <c>smtps://HOST:PORT</c>.</summary>
    public required string Url { get; init; }

    public WebhookFormat Format { get; init; }

    /// <summary>For mail: who gets it.</summary>
    public IReadOnlyList<string>? To { get; init; }

    /// <summary>For mail: who sends it.</summary>
    public string? From { get; init; }

    /// <summary>For a mail or ntfy server that needs a sign-in.</summary>
    public string? Username { get; init; }

    /// <summary>For the same. For ntfy, one without a username is an access token. It is never shown again.</summary>
    public string? Password { get; init; }

    /// <summary>For a heartbeat: its period, 60 by default.</summary>
    public double? EveryS { get; init; }

    /// <summary>How long a request must have been open.</summary>
    public double AfterS { get; init; } = 300;

    public Severity LeastSeverity { get; init; } = Severity.Warning;

    /// <summary>Absent for every installation.</summary>
    public string? InstallationId { get; init; }
}

public sealed record Webhook(string Id, string Url, double AfterS, Severity LeastSeverity, string? InstallationId)
{
    /// <summary>The key of its signatures, only in the answer that creates it.</summary>
    public string? Secret { get; init; }

    public WebhookFormat Format { get; init; }

    public IReadOnlyList<string>? To { get; init; }

    public string? From { get; init; }

    public string? Username { get; init; }

    public double? EveryS { get; init; }

    /// <summary>Why this server cannot read the webhook's secrets, if it cannot.</summary>
    public string? Trouble { get; init; }
}

public enum DeliveryState
{
    Pending,
    Delivered,

    /// <summary>Somebody answered the request before the address took the message.</summary>
    Overtaken,
    Failed,
}

/// <summary>One message for one webhook, with all its attempts.</summary>
/// <param name="Id">The <c>webhook-id</c> header of each attempt.</param>
/// <param name="RequestId">Absent for a message that is of no stored request.</param>
/// <param name="Outcome">What came of the last attempt.</param>
public sealed record Delivery(string Id, string? RequestId, DeliveryState State, int Attempts, DateTime CreatedAt, string? Outcome);

/// <summary>The body that a webhook is sent.</summary>
/// <param name="Type">
/// <c>attention.unanswered</c>, <c>server.trouble</c>, <c>server.recovered</c>, <c>heartbeat</c> or <c>test</c>.
/// </param>
/// <param name="Text">All of it in words, for a chat channel or a pager.</param>
public sealed record WebhookMessage(string Type, string Text, AttentionRequest? Request)
{
    /// <summary>Absent for a test and a heartbeat.</summary>
    public Severity? Severity { get; init; }

    /// <summary>For a server's trouble and its end: a stable name, such as <c>storeUnwritable</c>.</summary>
    public string? Code { get; init; }

    /// <summary>True when it was sent while the store could not be written. The inbox may then not have its request.</summary>
    public bool? FromMemory { get; init; }
}
