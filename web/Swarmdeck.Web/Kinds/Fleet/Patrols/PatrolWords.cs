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

    public static string Of(PatrolRobot? robot) => robot switch
    {
        null => "None",
        { BatteryPercent: { } percent } => $"{robot.Id}, {percent:0}%",
        _ => $"{robot.Id}, unmeasured",
    };

    public static string Countdown(PatrolResult result) => (result.Break?.AtS - result.NowS) switch
    {
        null => "none in sight",
        double leftS and >= 1 => $"in {Words.Duration(Math.Round(leftS))}",
        _ => "now",
    };
}
