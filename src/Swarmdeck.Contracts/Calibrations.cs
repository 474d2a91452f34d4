using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>One version of something learned about an installation or one of its robots.</summary>
/// <param name="Type">Such as <c>camera</c>, <c>personality</c> or <c>wear</c>.</param>
/// <param name="RobotId">Absent where it is about the whole installation.</param>
/// <param name="Version">Counts from 1 for each type and robot.</param>
/// <param name="Time">When it was made.</param>
/// <param name="Values">By type.</param>
public sealed record Calibration(string Type, string? RobotId, int Version, DateTime Time, JsonElement Values);
