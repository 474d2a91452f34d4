using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Api;

internal static class AttentionRoutes
{
    private const int LongestText = 2000;
    private const double LongestShelvingS = 7 * 86_400;

    public static RouteGroupBuilder MapAttention(this RouteGroupBuilder api)
    {
        var group = api.MapGroup("/attention").WithTags("Attention");
        group.MapGet("", ListAsync).NeedsAnywhere(Role.Observer)
            .WithSummary("Lists attention requests, newest first. With grouped=true, one stands for each flood.");
        group.MapGet("/{id}", GetAsync).Needs(Role.Observer).WithSummary("Gives a request with its history.");

        var actions = group.MapGroup("/{id}").Needs(Role.Operator).WithDescription("With flood=true, acts on the request's whole flood.");
        actions.MapPost("/acknowledge", AcknowledgeAsync)
            .WithSummary("Says that a person is dealing with a request. The first one has it.");
        actions.MapPost("/assign", AssignAsync).WithSummary("Gives a request to a person.");
        actions.MapPost("/shelve", ShelveAsync).WithSummary("Silences a request and its repeats for a time.");
        actions.MapPost("/unshelve", UnshelveAsync).WithSummary("Opens a shelved request early.");
        actions.MapPost("/resolve", ResolveAsync).WithSummary("Closes a request. The body is optional.");
        group.MapPost("/{id}/comments", CommentAsync).Needs(Role.Operator).WithSummary("Adds a comment to a request's history.");
        return api;
    }

    private static Task<Page<AttentionRequest>> ListAsync(
        string? installationId, string? state, string? assignedTo, string? floodId, bool? grouped, string? cursor, int? limit,
        Caller caller, AttentionStore attention, CancellationToken cancellation)
    {
        var filter = new AttentionFilter(caller.Sees(installationId), Query.Choice<AttentionState>(state, "state"))
        {
            AssignedTo = assignedTo is "" ? null : assignedTo,
            FloodId = floodId is "" ? null : floodId,
            Grouped = grouped == true,
        };
        return attention.ListAsync(filter, new PageRequest(cursor, limit), cancellation);
    }

    private static Task<AttentionRequest> GetAsync(string id, AttentionStore attention, CancellationToken cancellation) =>
        attention.GetAsync(id, cancellation);

    private static Task<AttentionRequest> AcknowledgeAsync(string id, bool? flood, Caller caller, AttentionDesk desk) =>
        desk.AcknowledgeAsync(new Handling(id, caller.Name, flood == true));

    private static async Task<AttentionRequest> AssignAsync(string id, bool? flood, Body<AttentionAssignment> body,
        Caller caller, AttentionStore attention, AttentionDesk desk, PeopleStore people, HttpContext context)
    {
        var to = body.Value.To;
        if (to is not null && to != caller.Name)
        {
            var installationId = (await attention.GetAsync(id, context.RequestAborted)).InstallationId;
            var operators = await people.OperatorsAsync(installationId, context.RequestAborted);
            to = operators.Find(name => name.Equals(to, StringComparison.OrdinalIgnoreCase))
                ?? throw Spelling.Unknown("operator", to, operators, installationId);
        }

        AuditTrail.Describe(context, $"To {to ?? "nobody"}");
        return await desk.AssignAsync(new Handling(id, caller.Name, flood == true), to);
    }

    private static Task<AttentionRequest> ShelveAsync(string id, bool? flood, Body<AttentionShelving> body, Caller caller, AttentionDesk desk) =>
        desk.ShelveAsync(
            new Handling(id, caller.Name, flood == true),
            TimeSpan.FromSeconds(Require.InRange(body.Value.DurationS, 1, LongestShelvingS, "durationS")),
            Remark(body.Value.Text));

    private static Task<AttentionRequest> UnshelveAsync(string id, bool? flood, Caller caller, AttentionDesk desk) =>
        desk.UnshelveAsync(new Handling(id, caller.Name, flood == true));

    private static async Task<AttentionRequest> ResolveAsync(string id, bool? flood, Caller caller, AttentionDesk desk, HttpContext context)
    {
        var sent = context.Request.ContentLength > 0 || context.Request.Headers.TransferEncoding.Count > 0;
        var body = sent ? await Body<AttentionResolution>.BindAsync(context) : null;
        return await desk.ResolveAsync(new Handling(id, caller.Name, flood == true), Remark(body?.Value.Text));
    }

    private static Task<AttentionRequest> CommentAsync(string id, Body<AttentionComment> body, Caller caller, AttentionDesk desk) =>
        desk.CommentAsync(id, caller.Name, Remark(body.Value.Text) ?? throw new InputException("text must not be empty."));

    /// <summary>A person's words, which may run over several lines; null if blank.</summary>
    private static string? Remark(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        Require.Text(text.ReplaceLineEndings(" ").Replace('\t', ' '), LongestText, "text");
        return text.Trim();
    }
}
