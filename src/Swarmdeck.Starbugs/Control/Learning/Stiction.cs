using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.Starbugs.Control.Learning;

/// <summary>The steps at the start of a move that do nothing, at one drive. It is learned from all the bugs together.</summary>
/// <remarks>
/// A move is taken to lose from none to 2d steps along each axis, all as likely. So n steps make n - d on average, or n² / 4d where n is
/// under 2d, as no more can be lost than were asked for.
/// </remarks>
internal sealed class Stiction
{
    /// <summary>In moves. One of them gives d to about a step and a half, and so this many to under a tenth.</summary>
    private const int Memory = 400;

    /// <summary>It begins as sure that there is none as this many moves would make it.</summary>
    private const int FirstWeight = 20;

    /// <summary>No one move is believed to show more than this many steps of difference.</summary>
    private const double MostSurpriseSteps = 5;

    private readonly RunningMean lost = new(Memory);

    public Stiction() => lost.Add(0, FirstWeight);

    /// <summary>The mean, d.</summary>
    public double LostSteps => Math.Max(0, lost.Value);

    /// <summary>The steps that some make on average, whichever way they go.</summary>
    public double Made(int steps)
    {
        var count = Math.Abs(steps);
        return count >= 2 * LostSteps ? count - LostSteps : count * count / (4 * LostSteps);
    }

    /// <summary>The inverse of <see cref="Made"/>.</summary>
    public double Needed(double made) => made >= LostSteps ? made + LostSteps : Math.Sqrt(4 * LostSteps * made);

    /// <summary>Of the steps lost: that of an even spread over 2d, which a very short move cannot reach.</summary>
    public double Variance(int steps) => Math.Pow(Math.Min(Math.Abs(steps), 2 * LostSteps), 2) / 12;

    /// <param name="shortfallSteps">How many fewer steps a short move made than was expected.</param>
    public void Learn(double shortfallSteps) => lost.Add(LostSteps + Math.Clamp(shortfallSteps, -MostSurpriseSteps, MostSurpriseSteps));
}
