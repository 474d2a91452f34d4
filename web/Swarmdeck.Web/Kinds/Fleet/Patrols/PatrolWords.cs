using Swarmdeck.Contracts;
using Swarmdeck.Web.Client;

namespace Swarmdeck.Web.Kinds.Fleet.Patrols;

/// <summary>How a patrol's state is put, wherever it is shown.</summary>
internal static class PatrolWords
{
    public static (string Word, string Tone) Of(PatrolActivity activity) => activity switch
    {
        PatrolActivity.Productive => ("Productive", "good"),
        PatrolActivity.HandOver => ("Hand-over", "busy"),
        PatrolActivity.Down => ("Down", "bad"),
        _ => ("Starting", "quiet"),
    };

    public static string Of(PatrolRobot? robot) => robot is null ? "None"
        : robot.BatteryPercent is { } percent ? $"{robot.Id}, {percent:0}%"
        : $"{robot.Id}, unmeasured";

    public static string Countdown(PatrolResult result) => result.Break?.AtS - result.NowS is not { } leftS ? "none in sight"
        : leftS >= 1 ? $"in {Words.Duration(Math.Round(leftS))}"
        : "now";
}
