using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.OpenApi;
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
            .Named("listAttention", "Lists attention requests, newest first. With grouped=true, one stands for each flood.");
        var one = group.MapGroup("/{id}").About(Subject.AttentionRequest);
        one.MapGet("", GetAsync).Needs(Role.Observer)
            .Named("getAttention", "Gives a request with its history.");

        var actions = one.MapGroup("").Needs(Role.Operator);
        actions.MapPost("/acknowledge", AcknowledgeAsync)
            .Named("acknowledgeAttention", "Says that a person is dealing with a request. The first one has it.");
        actions.MapPost("/assign", AssignAsync)
            .Named("assignAttention", "Gives a request to a person.");
        actions.MapPost("/shelve", ShelveAsync)
            .Named("shelveAttention", "Silences a request and its repeats for a time.");
        actions.MapPost("/unshelve", UnshelveAsync)
            .Named("unshelveAttention", "Opens a shelved request early.");
        actions.MapPost("/resolve", ResolveAsync).WithMetadata(new BodyMetadata(typeof(AttentionResolution), Required: false))
            .Named("resolveAttention", "Closes a request. It stays active for as long as its cause lasts.");
        actions.MapPost("/comments", CommentAsync)
            .Named("commentOnAttention", "Adds a comment to a request's history.");
        return api;
    }

    private static Task<Page<AttentionRequest>> ListAsync(
        string? installationId, [OneOf<AttentionState>] string? state, bool? active, string? assignedTo, string? floodId, bool? grouped,
        string? cursor, int? limit,
        Caller caller, AttentionStore attention, CancellationToken cancellation)
    {
        var filter = new AttentionFilter(caller.Sees(installationId), Query.Choice<AttentionState>(state, "state"))
        {
            Active = active,
            AssignedTo = assignedTo is "" ? null : assignedTo,
            FloodId = floodId is "" ? null : floodId,
            Grouped = grouped == true,
        };
        return attention.ListAsync(filter, new PageRequest(cursor, limit), cancellation);
    }

    private static Task<AttentionRequest> GetAsync(string id, AttentionStore attention, CancellationToken cancellation) =>
        attention.GetAsync(id, cancellation);

    private static Task<AttentionRequest> AcknowledgeAsync(string id, bool? flood, Caller caller, AttentionActions actions) =>
        actions.AcknowledgeAsync(new Handling(id, caller.Name, flood == true));

    private static async Task<AttentionRequest> AssignAsync(string id, bool? flood, Body<AttentionAssignment> body,
        Caller caller, AttentionStore attention, AttentionActions actions, PeopleStore people, HttpContext context)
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
        return await actions.AssignAsync(new Handling(id, caller.Name, flood == true), to);
    }

    private static Task<AttentionRequest> ShelveAsync(
        string id, bool? flood, Body<AttentionShelving> body, Caller caller, AttentionActions actions) =>
        actions.ShelveAsync(
            new Handling(id, caller.Name, flood == true),
            TimeSpan.FromSeconds(Require.InRange(body.Value.DurationS, 1, LongestShelvingS, "durationS")),
            Remark(body.Value.Text));

    private static Task<AttentionRequest> UnshelveAsync(string id, bool? flood, Caller caller, AttentionActions actions) =>
        actions.UnshelveAsync(new Handling(id, caller.Name, flood == true));

    private static async Task<AttentionRequest> ResolveAsync(
        string id, bool? flood, Caller caller, AttentionActions actions, HttpContext context)
    {
        var sent = context.Request.ContentLength > 0 || context.Request.Headers.TransferEncoding.Count > 0;
        var body = sent ? await Body<AttentionResolution>.BindAsync(context) : null;
        return await actions.ResolveAsync(new Handling(id, caller.Name, flood == true), Remark(body?.Value.Text));
    }

    private static Task<AttentionRequest> CommentAsync(
        string id, Body<AttentionComment> body, Caller caller, AttentionActions actions) =>
        actions.CommentAsync(id, caller.Name, Remark(body.Value.Text) ?? throw new InputException("text must not be empty."));

    /// <summary>A person's words, which may run over several lines; null if blank.</summary>
    private static string? Remark(string? text)
    {
        if (string.IsNullOrWhiteSpace(text))
            return null;
        Require.Text(text.ReplaceLineEndings(" ").Replace('\t', ' '), LongestText, "text");
        return text.Trim();
    }
}
