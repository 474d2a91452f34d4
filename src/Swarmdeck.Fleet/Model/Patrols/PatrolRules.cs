using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Model.Patrols;

/// <summary>How a patrol's points become a lap.</summary>
internal enum PatrolShape
{
    /// <summary>Along the points and back again: a sentry.</summary>
    BackAndForth,

    /// <summary>Along the points, and from the last to the first: an inspection.</summary>
    Round,

    /// <summary>In rows over the polygon whose corners they are: a coverage.</summary>
    Sweep,
}

/// <summary>The ways of relieving a worker.</summary>
internal static class PatrolMethods
{
    public const string Reactive = "reactive";
    public const string Proactive = "proactive";
    public const string Best = "best";

    public static IReadOnlyList<string> All { get; } = [Reactive, Proactive, Best];

    public static string Named(string? name) => Spelling.Pick("method", name ?? Best, All, known => known);
}

/// <summary>What makes a patrol's request sound, beyond its declared limits, and what follows from one that is.</summary>
internal static class PatrolRules
{
    private const int LongestCapability = 64;

    /// <summary>The request as it is stored: with its method and level named, and all its points and capabilities in its stages.</summary>
    public static PatrolRequest Checked(PatrolShape shape, PatrolRequest request, Levels levels, Func<string, Vec2> placeNamed)
    {
        CheckEnding(request);
        if (request.Stages is not null && (request.PointsM is not null || request.Places is not null))
            throw new InputException("Give stages, or else pointsM or places; not both.");

        var stages = request.Stages ?? [new PatrolStage { PointsM = request.PointsM, Places = request.Places }];
        if (shape == PatrolShape.Sweep)
            Require.InRange(stages.Count, 1, 1, "The number of stages of a coverage task");

        var firstPlace = stages.SelectMany(stage => stage.Places ?? []).FirstOrDefault();
        var level = request.Level is { } named ? levels.Named(named).Id : null;
        level ??= firstPlace is null ? null : levels.IdAt(placeNamed(firstPlace));
        var stored = request with
        {
            Level = level,
            Method = PatrolMethods.Named(request.Method),
            PointsM = null,
            Places = null,
            Stages = [.. stages.Select(stage => Checked(stage, request.Capabilities, PlaceOnLevel))],
            Capabilities = [],
        };
        Require.InRange(stored.AllPointsM().Count, FewestPoints(shape), FleetLimits.MostPatrolPoints, "The number of points");
        return stored;

        Vec2 PlaceOnLevel(string name) => levels.Count < 2 || levels.IdAt(placeNamed(name)) == level
            ? levels.ToOwn(placeNamed(name))
            : throw new InputException($"A patrol keeps to one level, and the place {Notes.Quote(name)} is not on {Notes.Quote(level)}.");
    }

    public static void CheckEnding(PatrolRequest request)
    {
        if (request.Forever && (request.DurationS is not null || request.Laps is not null))
            throw new InputException("A patrol that goes on forever takes neither durationS nor laps.");
    }

    /// <summary>Of a request as it is stored.</summary>
    public static List<Vec2> AllPointsM(this PatrolRequest request) => [.. request.Stages!.SelectMany(stage => stage.PointsM!)];

    public static int Legs(PatrolShape shape, PatrolRequest request, int goalsPerLap)
    {
        var isSentry = shape == PatrolShape.BackAndForth;
        if (request.Laps is null && (request.Forever || request.DurationS is not null || isSentry))
            return Course.Endless;

        // A sentry's last lap ends where its first began.
        var legsHome = isSentry ? 1 : 0;
        return (request.Laps ?? 1) * goalsPerLap + legsHome;
    }

    private static PatrolStage Checked(PatrolStage stage, IReadOnlyList<string> sharedCapabilities, Func<string, Vec2> placeNamed)
    {
        if ((stage.PointsM is null) == (stage.Places is null))
            throw new InputException("Give either pointsM, a list of points, or places, a list of names.");

        var points = stage.PointsM ?? [.. stage.Places!.Select(placeNamed)];
        FleetSite.RequireOnEarth(points, "a point");

        var capabilities = sharedCapabilities.Union(stage.Capabilities).Order().ToList();
        Require.InRange(capabilities.Count, 0, FleetLimits.MostCapabilities, "The number of capabilities");
        foreach (var capability in capabilities)
            Require.Text(capability, LongestCapability, "A capability");
        return new PatrolStage { PointsM = points, Capabilities = capabilities };
    }

    private static int FewestPoints(PatrolShape shape) => shape switch
    {
        PatrolShape.Sweep => 3,
        PatrolShape.BackAndForth => 2,
        _ => 1,
    };
}
