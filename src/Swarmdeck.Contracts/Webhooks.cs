namespace Swarmdeck.Contracts;

/// <summary>An address that is told of attention requests that nobody answers.</summary>
public sealed record WebhookSpec
{
    public required string Url { get; init; }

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
/// <param name="RequestId">Absent for a test.</param>
/// <param name="Outcome">What came of the last attempt.</param>
public sealed record Delivery(string Id, string? RequestId, DeliveryState State, int Attempts, DateTime CreatedAt, string? Outcome);

/// <summary>The body that a webhook is sent.</summary>
/// <param name="Type"><c>attention.unanswered</c> or <c>test</c>.</param>
/// <param name="Text">All of it in words, for a chat channel or a pager.</param>
public sealed record WebhookMessage(string Type, string Text, AttentionRequest? Request);
