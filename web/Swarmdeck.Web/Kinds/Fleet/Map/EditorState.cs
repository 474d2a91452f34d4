using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Kinds.Fleet.Map;

// What site-editor/editor.js says.

/// <param name="CornersInHand">Of the lane, door or zone that is being drawn.</param>
/// <param name="Edit">The <see cref="SiteEdit"/> that its changes come to, as JSON.</param>
public sealed record EditorState(string Tool, int CornersInHand, bool IsMoving, int Changes, bool CanUndo, bool CanRedo, string Edit)
{
    public EditorChoice? Choice { get; init; }
}

/// <summary>The first of the things that are chosen, which are all of one sort.</summary>
/// <param name="Part">The key of a <see cref="SiteDrawing"/> that they are under.</param>
public sealed record EditorChoice(string Part, int Count, string Id, IReadOnlyList<Vec2> CornersM)
{
    public bool OneWay { get; init; }

    public double? SpeedLimitMPerS { get; init; }

    public IReadOnlyList<string>? RobotTypes { get; init; }

    public string? Role { get; init; }
}

/// <param name="IsOvertaken">Its changes were made to an earlier revision.</param>
public sealed record Loaded(IReadOnlyList<SiteFinding> Findings, bool IsOvertaken);
