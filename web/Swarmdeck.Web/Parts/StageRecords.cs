namespace Swarmdeck.Web.Parts;

// What stage.js says; its typedefs of the same names have the details.

/// <summary>A click, in the scene's own units, with the robot under it if there is one.</summary>
/// <param name="Reach">How far off it may have missed what it was aimed at, at the present zoom.</param>
public sealed record StageClick(double X, double Y, string? RobotId, string? Level, double Reach);

/// <param name="Marks">How many pins it has.</param>
public sealed record StageLevel(string Id, bool IsShown, IReadOnlyList<string> RobotIds, int Marks);

public sealed record StageMark(string Label, string? Level, double X, double Y);

public sealed record StageSummary(IReadOnlyList<LegendEntry> Legend, RobotFacts? Selected);

public sealed record LegendEntry(string Label, string Sign, string Tone, int? Count);

public sealed record RobotFacts(string Id, string State, IReadOnlyList<string[]> Facts);
