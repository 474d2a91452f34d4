using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>The words that files use for a target's role.</summary>
internal static class RoleWords
{
    private static readonly Dictionary<string, TargetRole> OfSurveys = Conventions.All.SelectMany(one => one.RoleWords).ToDictionary();

    /// <returns>Null for any other word.</returns>
    public static TargetRole? Parse(string word) => Letters(word) switch
    {
        "p" or "science" or "sci" or "target" or "program" or "programme" or "object" => TargetRole.Science,
        "f" or "guide" or "guidestar" or "fiducial" => TargetRole.Guide,
        "s" or "sky" or "skyfibre" or "skyfiber" => TargetRole.Sky,
        "standard" or "standardstar" or "std" or "stdstar" or "calibrator" => TargetRole.Standard,
        var other => OfSurveys.TryGetValue(other, out var role) ? role : null,
    };

    public static string Unknown(string word) => $"the role {Notes.Quote(word)} is not science (P), guide (F), standard or sky (S)";

    private static string Letters(string word) => string.Concat(word.Select(NumberText.Plain).Where(char.IsLetter)).ToLowerInvariant();
}
