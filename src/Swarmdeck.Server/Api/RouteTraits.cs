using Microsoft.AspNetCore.SignalR;

namespace Swarmdeck.Server.Api;

/// <summary>What the <c>id</c> in a route's path is the id of. It leads to the installation whose roles and whose node count.</summary>
internal enum Subject
{
    Installation,
    Task,
    AttentionRequest,
}

/// <summary>Which of the <see cref="Hosting.Limits"/> a request counts against.</summary>
internal enum Traffic
{
    Ordinary,
    Upload,
    Preview,

    /// <summary>Its input must be checked against an installation, which can take seconds.</summary>
    Check,

    /// <summary>It stops robots, so it is never refused or queued, and does no harm if it is repeated.</summary>
    Halt,

    /// <summary>An installation takes only one, so it needs no limit.</summary>
    Adapter,
}

internal sealed record SubjectTrait(Subject Subject);

internal sealed record TrafficTrait(Traffic Traffic);

/// <summary>Marks a route that monitors call to learn of an outage, and that so must not wait one out.</summary>
internal sealed record ProbeTrait;

/// <summary>Marks a halt of its whole subject, which must hold even if control passes to another node as it arrives.</summary>
internal sealed record LastingHalt;

/// <summary>
/// What a route declares of itself. Access, limits, forwarding and the OpenAPI document read these, and never the text of its path.
/// </summary>
internal static class RouteTraits
{
    /// <param name="operationId">Also the name of the client's method, so it is part of the released contract.</param>
    public static T Named<T>(this T route, string operationId, string summary)
        where T : IEndpointConventionBuilder => route.WithName(operationId).WithSummary(summary);

    public static T About<T>(this T route, Subject subject)
        where T : IEndpointConventionBuilder => route.WithMetadata(new SubjectTrait(subject));

    public static T CountsAs<T>(this T route, Traffic traffic)
        where T : IEndpointConventionBuilder => route.WithMetadata(new TrafficTrait(traffic));

    public static TTrait? Trait<TTrait>(this HttpContext context)
        where TTrait : class => context.GetEndpoint()?.Metadata.GetMetadata<TTrait>();

    public static bool Halts(this HttpContext context) => context.Trait<TrafficTrait>()?.Traffic == Traffic.Halt;

    public static bool IsUrgent(this HttpContext context) => context.Halts() || context.Trait<ProbeTrait>() is not null;

    public static bool IsToHub(this HttpContext context) => context.Trait<HubMetadata>() is not null;
}
