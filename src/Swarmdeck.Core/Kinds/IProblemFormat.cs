using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Planning;

namespace Swarmdeck.Core.Kinds;

/// <summary>One sort of problem file.</summary>
public interface IProblemFormat
{
    /// <summary>The <c>kind</c> in a JSON problem, or the ending of a text problem's name, with its dot.</summary>
    string Name { get; }

    IProblem Read(ProblemFile file);
}

/// <summary>A problem file's text, and its JSON where it is JSON.</summary>
/// <param name="Robots">Take only this many, from a format that is a list of robots.</param>
public sealed record ProblemFile(string Path, string Text, JsonElement? Json, int? Robots);

/// <summary>A problem that has been read and checked. Plans pass as JSON, because their form differs between formats.</summary>
public interface IProblem
{
    JsonElement Solve(string? method, PlanningBudget budget);

    Verdict Verify(JsonElement plan);
}
