using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Model.Patrols;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>How a patrol's time has been spent, and what it has done.</summary>
internal sealed class PatrolLog
{
    /// <summary>The timeline is stored with every result, so only its latest spans are kept.</summary>
    private const int MostSpans = 120;

    private readonly List<PatrolSpan> spans;
    private double notedS;
    private double productiveS;
    private double handOverS;
    private double downS;

    /// <param name="earlier">As last stored. Nobody watched the time since, so it counts as down.</param>
    public PatrolLog(PatrolResult earlier, CoverGrid? cover)
    {
        spans = [.. earlier.Timeline];
        notedS = earlier.NowS;
        productiveS = earlier.ProductiveS;
        handOverS = earlier.HandOverS;
        downS = earlier.DownS;
        StartedS = earlier.StartedS;
        Handoffs = earlier.Handoffs;
        Skipped = earlier.PointsSkipped;
        Outlook = earlier.Outlook;
        Cover = cover;
        if (StartedS is not null)
            Note(notedS, PatrolActivity.Down, null);
    }

    public double? StartedS { get; set; }

    public int Handoffs { get; set; }

    public int Skipped { get; set; }

    public PatrolOutlook? Outlook { get; set; }

    public CoverGrid? Cover { get; }

    public PatrolActivity Activity => spans is [.., var last] ? last.Activity : PatrolActivity.Starting;

    /// <summary>Books the time since the last note, and says whether something else begins now.</summary>
    public bool Note(double nowS, PatrolActivity activity, string? robotId)
    {
        var elapsedS = Math.Max(0, nowS - notedS);
        if (Activity == PatrolActivity.Productive)
            productiveS += elapsedS;
        else if (Activity == PatrolActivity.HandOver)
            handOverS += elapsedS;
        else if (Activity == PatrolActivity.Down)
            downS += elapsedS;
        notedS = nowS;
        if (spans is [.., var last] && (last.Activity, last.RobotId) == (activity, robotId))
            return false;
        spans.Add(new PatrolSpan(Math.Round(nowS, 2), activity, robotId));
        if (spans.Count > MostSpans)
            spans.RemoveAt(0);
        return true;
    }

    public PatrolResult Describe() => new()
    {
        NowS = notedS,
        StartedS = StartedS,
        Activity = Activity,
        PointsSkipped = Skipped,
        Handoffs = Handoffs,
        ProductiveS = Math.Round(productiveS, 2),
        HandOverS = Math.Round(handOverS, 2),
        DownS = Math.Round(downS, 2),
        Outlook = Outlook,
        Cover = Cover?.Describe(),
        Timeline = [.. spans],
    };
}
