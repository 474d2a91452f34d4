namespace Swarmdeck.Web.Parts;

// What stage.js says; its typedefs of the same names have the details.

/// <summary>A click, in the scene's own units, with the robot under it if there is one.</summary>
public sealed record StageClick(double X, double Y, string? RobotId);

public sealed record StageSummary(IReadOnlyList<LegendEntry> Legend, RobotFacts? Selected);

public sealed record LegendEntry(string Label, string Sign, string Tone, int? Count);

public sealed record RobotFacts(string Id, string State, IReadOnlyList<string[]> Facts);
