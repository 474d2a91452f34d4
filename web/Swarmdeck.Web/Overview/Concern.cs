using Swarmdeck.Contracts;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Overview;

/// <summary>One reason why all is not well with an installation.</summary>
/// <param name="Grave">It is critical.</param>
/// <param name="Answered">Someone has answered its request, and its cause lasts.</param>
internal sealed record Concern(string Title, string Detail, string Address, bool Grave = false, bool Answered = false)
{
    /// <summary>Its requests, and then what else its state and its subsystems show.</summary>
    public static List<Concern> Of(Installation installation, RoomWatch room)
    {
        var page = $"installations/{installation.Id}";
        List<Concern> concerns = [.. room.Standing.Where(request => request.InstallationId == installation.Id).Select(Of)];

        // A fault says in its own request which part it is of.
        var isExplained = installation.State == InstallationState.Faulted && concerns.Exists(concern => concern.Grave);
        if (isExplained)
            return concerns;

        if (installation.State is InstallationState.Faulted or InstallationState.Stopped or InstallationState.Starting)
            concerns.Add(new(Words.Of(installation.State), installation.Detail, page, installation.State == InstallationState.Faulted));
        concerns.AddRange(installation.Subsystems
            .Where(part => part is { Healthy: false, Unknown: false })
            .Select(part => new Concern(part.Name, part.Detail, $"{page}/health")));
        return concerns;
    }

    /// <summary>All is well only on fresh evidence about every installation.</summary>
    public static (string Tone, string Words) VerdictOf(RoomWatch room)
    {
        if (!room.IsFresh)
            return ("bad", "Not known: what is shown is stale.");

        var troubled = room.Installations!.Select(one => (one.Name, Concerns: Of(one, room))).Where(one => one.Concerns.Count > 0).ToList();
        if (troubled.Count == 0)
            return ("good", "✓ All is well.");

        const int MostNamed = 3;
        var names = troubled.Count > MostNamed ? $"{troubled.Count} installations" : string.Join(", ", troubled.Select(one => one.Name));
        var open = room.Standing.Count(request => request.State == AttentionState.Open);
        var known = room.Standing.Count() - open;
        string[] sentences =
        [
            $"Look at {names}.",
            open == 0 ? "" : $"{Words.Count(open, "attention request")} open.",
            known == 0 ? "" : $"{Words.Count(known, "known problem")} still present.",
        ];
        var isGrave = troubled.Exists(one => one.Concerns.Exists(concern => concern.Grave));
        return (isGrave ? "bad" : "warn", string.Join(' ', sentences.Where(sentence => sentence != "")));
    }

    private static Concern Of(AttentionRequest request)
    {
        var alike = request.FloodSize > 1 ? $" × {request.FloodSize}" : "";
        return new Concern(
            Words.Of(request.Code) + alike, request.Message, $"attention/{request.Id}",
            Grave: request.Severity == Severity.Critical, Answered: request.State != AttentionState.Open);
    }
}
