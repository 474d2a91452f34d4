using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Fleet.Model.Patrols;

/// <summary>The names of patrols' types and methods, and what makes a request sound.</summary>
internal static class PatrolTypes
{
    public const string Sentry = "sentry", Inspection = "inspection", Coverage = "coverage";
    public const string Reactive = "reactive", Proactive = "proactive", Best = "best";

    private const int MostPoints = 500, MostStages = 20, MostLaps = 100_000;

    public static IReadOnlyList<string> All { get; } = [Sentry, Inspection, Coverage];

    public static IReadOnlyList<string> Methods { get; } = [Reactive, Proactive, Best];

    public static string Method(string? name) => Spelling.Pick("method", name ?? Best, Methods, known => known);

    /// <summary>The request with its method named, and with its places as the points of stages.</summary>
    public static PatrolRequest Checked(string type, PatrolRequest request, Func<string, Vec2> placeNamed)
    {
        Require.Text(request.Name ?? "none", 100, "name");
        Require.InRange(request.DwellS, 0, 86_400, "dwellS");
        Require.InRange(request.SwathM, 0.1, 100, "swathM");
        Require.InRange(request.BufferPercent ?? 0, 0, 50, "bufferPercent");
        CheckEnd(request);
        if (request.Stages is not null && (request.PointsM is not null || request.Places is not null))
            throw new InputException("Give stages, or else pointsM or places; not both.");

        var given = request.Stages ?? [new PatrolStage { PointsM = request.PointsM, Places = request.Places }];
        Require.InRange(given.Count, 1, type == Coverage ? 1 : MostStages, $"The number of stages of a {type} task");
        var stages = given.Select(stage => (stage.PointsM is null) == (stage.Places is null)
            ? throw new InputException("Give either pointsM, a list of points, or places, a list of names.")
            : new PatrolStage
            {
                PointsM = stage.PointsM ?? [.. stage.Places!.Select(placeNamed)],
                Capabilities = [.. request.Capabilities.Union(stage.Capabilities).Select(one => Require.Text(one, 64, "A capability"))
                    .Order()],
            }).ToList();
        foreach (var stage in stages)
        {
            Require.InRange(stage.Capabilities.Count, 0, 64, "The number of capabilities");
            Require.InRange(stage.PointsM!.Count, 1, MostPoints, "The number of points");
            Require.InRange(stage.PointsM.Max(point => point.Length), 0, 1e8, "The distance of a point from the origin");
        }

        Require.InRange(stages.Sum(stage => stage.PointsM!.Count), type switch { Coverage => 3, Sentry => 2, _ => 1 }, MostPoints,
            "The number of points");
        return request with { Method = Method(request.Method), PointsM = null, Places = null, Stages = stages, Capabilities = [] };
    }

    public static void CheckEnd(PatrolRequest request)
    {
        Require.InRange(request.DurationS ?? 1, 1, 1e9, "durationS");
        Require.InRange(request.Laps ?? 1, 1, MostLaps, "laps");
        if (request is { Forever: true } and ({ DurationS: not null } or { Laps: not null }))
            throw new InputException("A patrol that goes on forever takes neither durationS nor laps.");
    }

    /// <summary>A sentry's last lap ends where its first began.</summary>
    public static int Legs(string type, PatrolRequest request, int goalsPerLap) =>
        request.Laps is null && (request.Forever || request.DurationS is not null || type == Sentry)
            ? Course.Endless
            : (request.Laps ?? 1) * goalsPerLap + (type == Sentry ? 1 : 0);
}
