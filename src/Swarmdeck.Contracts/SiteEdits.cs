using System.ComponentModel.DataAnnotations;

namespace Swarmdeck.Contracts;

/// <summary>The parts of a fleet's site that can be edited, as they are now. Points are in their level's own coordinates.</summary>
public sealed record SiteDrawing
{
    /// <summary>Changes with every edit. An edit names the one that it was made from.</summary>
    public required string Revision { get; init; }

    /// <summary>The ids of the levels. A site of one level has none, and nothing on it has a level.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    public IReadOnlyList<SiteLane> Lanes { get; init; } = [];

    public IReadOnlyList<SitePlace> Places { get; init; } = [];

    /// <summary>Without those of lifts.</summary>
    public IReadOnlyList<SiteDoor> Doors { get; init; } = [];

    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    /// <summary>What the site check says of it.</summary>
    public IReadOnlyList<SiteFinding> Findings { get; init; } = [];
}

/// <summary>A straight lane. Lanes are joined where their ends meet, and where one ends on another.</summary>
public sealed record SiteLane
{
    /// <summary>The name by which it is edited and closed.</summary>
    [Length(1, SiteEdit.LongestId)]
    public required string Id { get; init; }

    public required Vec2 FromM { get; init; }

    public required Vec2 ToM { get; init; }

    /// <summary>The level that it is on; by default, the first.</summary>
    public string? Level { get; init; }

    /// <summary>It may be driven only from fromM to toM.</summary>
    public bool OneWay { get; init; }

    /// <summary>From fromM to toM. A file may give the way back another, which holds until this one is changed.</summary>
    [Range(0.01, 100)]
    public double? SpeedLimitMPerS { get; init; }

    /// <summary>The types of robot that may use it; by default, all.</summary>
    [Length(0, 64)]
    public IReadOnlyList<string>? RobotTypes { get; init; }
}

/// <summary>A door, from one post to the other. It governs every way that crosses that line.</summary>
public sealed record SiteDoor
{
    /// <summary>The name that its controller knows it by.</summary>
    [Length(1, SiteEdit.LongestId)]
    public required string Id { get; init; }

    public required Vec2 FromM { get; init; }

    public required Vec2 ToM { get; init; }

    /// <summary>The level that it is on; by default, the first.</summary>
    public string? Level { get; init; }
}

/// <summary>
/// A change to a site, which is made whole or not at all. Each thing listed is added, or replaces the one with its id. What is not
/// mentioned stays as it is.
/// </summary>
public sealed record SiteEdit
{
    public const int LongestId = 200;

    /// <summary>Of each sort, in one edit.</summary>
    public const int MostItems = 20_000;

    /// <summary>That of the drawing from which it was made. If the site has been edited since, it is refused with 409.</summary>
    public required string Revision { get; init; }

    [Length(0, MostItems)]
    public IReadOnlyList<SiteLane> Lanes { get; init; } = [];

    [Length(0, MostItems)]
    public IReadOnlyList<SitePlace> Places { get; init; } = [];

    [Length(0, MostItems)]
    public IReadOnlyList<SiteDoor> Doors { get; init; } = [];

    [Length(0, MostItems)]
    public IReadOnlyList<SupervisedZone> Zones { get; init; } = [];

    public SiteRemovals Remove { get; init; } = new();
}

/// <summary>The ids of what an edit takes off a site.</summary>
public sealed record SiteRemovals
{
    [Length(0, SiteEdit.MostItems)]
    public IReadOnlyList<string> Lanes { get; init; } = [];

    /// <summary>One that an open task names is refused with 409.</summary>
    [Length(0, SiteEdit.MostItems)]
    public IReadOnlyList<string> Places { get; init; } = [];

    [Length(0, SiteEdit.MostItems)]
    public IReadOnlyList<string> Doors { get; init; } = [];

    [Length(0, SiteEdit.MostItems)]
    public IReadOnlyList<string> Zones { get; init; } = [];
}

/// <summary>What an edit did or, from a preview, would do now.</summary>
public sealed record SiteEditResult
{
    /// <summary>The site's revision with the edit made.</summary>
    public required string Revision { get; init; }

    /// <summary>The edit in a few words.</summary>
    public required string Summary { get; init; }

    /// <summary>Those on whose way it lies. They are halted and measured, and go on by themselves. All others drive on.</summary>
    public IReadOnlyList<string> HaltedRobots { get; init; } = [];

    /// <summary>About open tasks that the edited site has no way for. They stay open.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What the site check says of the edited site.</summary>
    public IReadOnlyList<SiteFinding> Findings { get; init; } = [];
}
