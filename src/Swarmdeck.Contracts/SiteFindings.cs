namespace Swarmdeck.Contracts;

/// <summary>What a check of a site can find.</summary>
public enum SiteFindingCode
{
    /// <summary>How the file was read: what was assumed, mended or left out.</summary>
    Note,

    /// <summary>A rule in the file that robots are not held to.</summary>
    RuleNotKept,

    /// <summary>Lanes or floor that no way joins to the main part of the site.</summary>
    Disconnected,

    /// <summary>A place that no robot can get to from the main part.</summary>
    Unreachable,

    /// <summary>A place from which no robot can get back to the main part.</summary>
    NoWayOut,

    /// <summary>A door, a lift or a gap between walls that is too narrow for robots.</summary>
    NarrowDoor,

    /// <summary>Robots have no charger that they can reach and leave.</summary>
    NoCharger,

    /// <summary>A lane over space that the map does not show to be floor.</summary>
    UnmappedLane,

    /// <summary>A lane that passes too near a wall or a keep-out area.</summary>
    BlockedLane,

    /// <summary>What was stored about the site no longer fits the way in which its file is read.</summary>
    ReadDifferently,
}

/// <summary>One thing that a check of a site found.</summary>
/// <param name="Code">What sort of thing it is.</param>
/// <param name="Message">The whole of it in words, as it also stands among the warnings.</param>
public sealed record SiteFinding(SiteFindingCode Code, string Message)
{
    /// <summary>The id of the place, lane, door or lift that it is about.</summary>
    public string? Subject { get; init; }

    /// <summary>The level that it is on, where the site names levels.</summary>
    public string? Level { get; init; }

    /// <summary>Where it is, in its level's own coordinates; null if it is about the whole site.</summary>
    public Vec2? AtM { get; init; }
}
