using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing.Template;
using Swarmdeck.Contracts;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.History;

/// <summary>Puts audit entries into words as they are read, so those that earlier releases stored read as sentences too.</summary>
internal sealed partial class AuditSentences(EndpointDataSource endpoints, TaskHistory history)
{
    /// <summary>
    /// By operation: the verb as it follows "tried to", as it is in the past, and the rest. In the rest, <c>{at}</c> is the installation,
    /// <c>{subject}</c> is what the path or the answer's location names, and any other name is a part of the path.
    /// </summary>
    internal static readonly Dictionary<string, (string Verb, string Past, string Object)> Deeds = new()
    {
        ["signIn"] = ("sign", "signed", "in"),
        ["signOut"] = ("sign", "signed", "out"),
        ["changePassword"] = ("change", "changed", "their password"),
        ["previewInstallation"] = ("preview", "previewed", "an installation"),
        ["createInstallation"] = ("create", "created", "the installation {subject}"),
        ["editInstallation"] = ("change", "changed", "the set-up of {at}"),
        ["previewSiteEdit"] = ("preview", "previewed", "an edit of the site of {at}"),
        ["editSite"] = ("edit", "edited", "the site of {at}"),
        ["deleteInstallation"] = ("delete", "deleted", "the installation {at}"),
        ["stopInstallation"] = ("stop", "stopped", "{at}"),
        ["stopAll"] = ("stop", "stopped", "every installation that they may"),
        ["resumeInstallation"] = ("resume", "resumed", "{at}"),
        ["signalExposure"] = ("signal", "signalled", "the start or end of an exposure to {at}"),
        ["disableRobot"] = ("take", "took", "robot {robotId} of {at} out of service"),
        ["enableRobot"] = ("put", "put", "robot {robotId} of {at} back in service"),
        ["injectFault"] = ("give", "gave", "the simulator of {at} a fault"),
        ["clearFaults"] = ("mend", "mended", "the simulator of {at}"),
        ["issueDriverToken"] = ("issue", "issued", "a token for the adapter of {at}"),
        ["applyRemedy"] = ("use", "used", "a remedy on {at}"),
        ["previewCatalogue"] = ("preview", "previewed", "a target list"),
        ["uploadField"] = ("upload", "uploaded", "the field {subject}"),
        ["makeSampleField"] = ("make", "made", "a sample field for {at}"),
        ["deleteField"] = ("delete", "deleted", "the field {subject}"),
        ["createProgramme"] = ("make", "made", "the programme {subject}"),
        ["addProgrammeTargets"] = ("add", "added", "targets to the programme {subject}"),
        ["changeProgrammeTargets"] = ("change", "changed", "targets of the programme {subject}"),
        ["makeProgrammeField"] = ("make", "made", "the field {subject} of a programme for {at}"),
        ["deleteProgramme"] = ("delete", "deleted", "the programme {subject}"),
        ["submitTask"] = ("give", "gave", "{at} the task {subject}"),
        ["previewTask"] = ("make", "made", "a dry run on {at}"),
        ["cancelTask"] = ("cancel", "cancelled", "the task {subject} on {at}"),
        ["amendTask"] = ("amend", "amended", "the task {subject} on {at}"),
        ["addTaskNote"] = ("write", "wrote", "a note about the task {subject} on {at}"),
        ["acknowledgeAttention"] = ("acknowledge", "acknowledged", "the request {subject} on {at}"),
        ["assignAttention"] = ("assign", "assigned", "the request {subject} on {at}"),
        ["shelveAttention"] = ("shelve", "shelved", "the request {subject} on {at}"),
        ["unshelveAttention"] = ("unshelve", "unshelved", "the request {subject} on {at}"),
        ["resolveAttention"] = ("resolve", "resolved", "the request {subject} on {at}"),
        ["commentOnAttention"] = ("comment", "commented", "on the request {subject} on {at}"),
        ["openIncident"] = ("open", "opened", "an incident file"),
        ["deleteIncident"] = ("delete", "deleted", "an incident"),
        ["createPerson"] = ("add", "added", "a person"),
        ["changePerson"] = ("change", "changed", "the account of {name}"),
        ["deletePerson"] = ("delete", "deleted", "the account of {name}"),
        ["createToken"] = ("make", "made", "a token"),
        ["revokeToken"] = ("revoke", "revoked", "a token"),
        ["createWebhook"] = ("add", "added", "a webhook"),
        ["deleteWebhook"] = ("delete", "deleted", "a webhook"),
        ["testWebhook"] = ("test", "tested", "a webhook"),
        ["beginDuty"] = ("go", "went", "on duty at {at}"),
        ["endDuty"] = ("go", "went", "off duty at {at}"),
        ["renewPresence"] = ("report", "reported", "being at their screen for {at}"),
        ["endPresence"] = ("report", "reported", "leaving their screen for {at}"),
        ["letGo"] = ("let", "let", "go of robot {robotId} of {at}"),
    };

    private readonly Lazy<List<Operation>> operations = new(() =>
    [
        .. from endpoint in endpoints.Endpoints.OfType<RouteEndpoint>()
           let name = endpoint.Metadata.GetMetadata<IEndpointNameMetadata>()?.EndpointName
           where name is not null && Deeds.ContainsKey(name)
           let method = endpoint.Metadata.GetRequiredMetadata<IHttpMethodMetadata>().HttpMethods[0]
           select new Operation(name, method, new TemplateMatcher(new RouteTemplate(endpoint.RoutePattern), [])),
    ]);

    public async Task<List<AuditEntry>> AddToAsync(IReadOnlyList<AuditEntry> entries, CancellationToken cancellation)
    {
        var deeds = entries.Select(DeedOf).ToList();
        var names = await history.NamesAsync([.. deeds.Select(deed => deed?.SubjectId).OfType<string>().Distinct()], cancellation);
        return [.. entries.Zip(deeds, (entry, deed) => entry with { Sentence = SentenceOf(entry, deed, names) })];
    }

    private static string SentenceOf(AuditEntry entry, Deed? deed, Dictionary<string, string> names)
    {
        var told = entry.Detail is { Length: > 0 } detail && detail[0] != '/' ? char.ToLowerInvariant(detail[0]) + detail[1..] : null;
        if (deed is null)
            return $"{entry.Who} {told ?? $"sent {entry.Action}"}.";

        var (verb, past, rest) = Deeds[deed.Operation];
        var what = Blank().Replace(rest, blank => Fill(blank.Groups[1].Value)).Replace("  ", " ").TrimEnd();
        return entry.Status switch
        {
            // Some routes tell the whole of it themselves.
            _ when told?.StartsWith($"{past} ", StringComparison.Ordinal) == true && entry.Status < 400 => $"{entry.Who} {told}.",
            < 400 => $"{entry.Who} {past} {what}{(told is null ? "" : $" ({entry.Detail})")}.",
            401 or 403 => $"{entry.Who} tried to {verb} {what}, and was refused.",
            < 500 => $"{entry.Who} tried to {verb} {what}, but it could not be done.",
            _ => $"{entry.Who} tried to {verb} {what}, but it was not confirmed.",
        };

        string Fill(string blank) => blank switch
        {
            "at" => entry.InstallationId ?? "an unknown installation",
            "subject" when deed.Operation == "createInstallation" => deed.SubjectId ?? "",
            "subject" => names.GetValueOrDefault(deed.SubjectId ?? "") is { } name ? $"“{name}”" : "",
            _ => $"{deed.Path[blank]}",
        };
    }

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex Blank();

    private Deed? DeedOf(AuditEntry entry)
    {
        if (entry.Action.Split(' ', 2) is not [var method, ['/', ..] path])
            return null;

        foreach (var operation in operations.Value.Where(known => known.Method == method))
        {
            var parts = new RouteValueDictionary();
            if (!operation.Path.TryMatch(new PathString(path), parts))
                continue;
            var made = entry.Detail is ['/', ..] location ? location.Split('/')[^1] : null;
            return new Deed(operation.Name, parts, made ?? parts["id"] as string);
        }

        return null;
    }

    private sealed record Operation(string Name, string Method, TemplateMatcher Path);

    private sealed record Deed(string Operation, RouteValueDictionary Path, string? SubjectId);
}
