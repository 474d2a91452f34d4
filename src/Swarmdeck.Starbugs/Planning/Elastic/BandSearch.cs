using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Planning.Timing;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>One search over the bands: first for clear paths, then for quicker ones.</summary>
internal sealed class BandSearch
{
    // The counts below trade the time of planning against the chance of a clear and quick plan.

    /// <summary>The bands are moved in bursts of this many, as the exact check between bursts costs far more than a move.</summary>
    private const int MovesPerBurst = 20;

    // Untangling: bursts at full tension, more of them if some bugs must be drawn back from home; then bursts of slackening.
    private const int TautBursts = 4;
    private const int TautBurstsWithReturns = 14;
    private const int SlackeningBursts = 60;
    private const int BurstsPerMargin = 15;

    // Squeezing: bursts until the squeeze is gentle, and more in which to come clear. The turns are left alone towards the end.
    private const int SqueezingBursts = 30;
    private const int TurningBursts = 24;
    private const int EasingBursts = 15;

    // Tensions, against a stiffness of 1 for contacts, and what is left of one after a burst of slackening.
    private const float Taut = 0.2f;
    private const float Slack = 0.004f;
    private const float Slackening = 0.4f;

    // How far below the longest walk the allowed walk is set, as a share of it.
    private const float HardSqueeze = 0.15f;
    private const float GentleSqueeze = 0.01f;

    /// <summary>Boldness takes four clear squeezes to recover from one jam.</summary>
    private const float BoldnessRecovery = 1.2f;

    /// <summary>The share of the makespan that is worth paying to keep the margin in one more place.</summary>
    private const double SurchargePerNarrowing = 0.01;

    private readonly Bands bands;

    /// <summary>The bands of <see cref="Best"/>.</summary>
    private readonly Bands kept;

    private readonly Relaxation relaxation;
    private readonly Allowance allowance;
    private readonly Random random;
    private readonly double wantedMarginMm;

    // Halved by a squeeze that ends in a jam, and slowly restored.
    private float boldness = 1;

    public BandSearch(RoutingModel model, Duty[] duties, int steps, double marginMm, Allowance allowance, int seed)
    {
        bands = new Bands(model, duties, steps);
        kept = new Bands(model, duties, steps);
        relaxation = new Relaxation(bands);
        this.allowance = allowance;
        wantedMarginMm = marginMm;
        random = new Random(seed);
    }

    /// <summary>The best clear paths so far.</summary>
    public Timetable? Best { get; private set; }

    /// <summary>The makespan of <see cref="Best"/>, with a surcharge for each place where it lacks the margin.</summary>
    public double Cost { get; private set; } = double.MaxValue;

    public IEnumerable<(int A, int B)> Clashes(double marginMm = 0)
    {
        relaxation.FindContacts();
        return BandCheck.Clashes(bands, relaxation.Contacts, marginMm);
    }

    /// <summary>Lays the bands, draws them taut, and slackens them until they are clear.</summary>
    /// <param name="tautness">From 0 to 1. Taut bands make short paths; slack ones are less likely to be dragged into a jam.</param>
    public bool Untangle(bool viaHome, float tautness)
    {
        bands.Lay(viaHome, random);
        relaxation.Restart();
        relaxation.Margin = bands.Scaled(wantedMarginMm);
        var tension = Taut * tautness;

        var tautBursts = bands.Duties.All(duty => duty == Duty.Arrive) ? TautBursts : TautBurstsWithReturns;
        for (var burst = 0; burst < tautBursts; burst++)
            Relax(tension, squeeze: null);

        for (var burst = 1; burst <= SlackeningBursts; burst++)
        {
            Relax(tension, squeeze: null);
            tension *= Slackening;
            if (tension < Slack && !Clashes().Any())
            {
                ChooseTurns();
                KeepIfBetter();
                return true;
            }

            // A margin that there is no room for must not cost a target, so it is halved, and at last given up.
            if (burst % BurstsPerMargin == 0)
                relaxation.Margin = burst + BurstsPerMargin < SlackeningBursts ? relaxation.Margin / 2 : 0;
        }

        return false;
    }

    /// <summary>Squeezes the longest walks hard, so that they shoulder the others aside, then eases off until all is clear again.</summary>
    public void Squeeze()
    {
        var hardest = GentleSqueeze + boldness * HardSqueeze * (0.5f + random.NextSingle());
        var tension = boldness * Taut / 2 * random.NextSingle();
        for (var burst = 0; burst < SqueezingBursts + EasingBursts && allowance.SpentShare < 1; burst++)
        {
            if (burst < TurningBursts && burst % 2 == 0)
                ChooseTurns();

            // The squeeze falls geometrically from the hardest to the gentle, and the tension twice as fast.
            var easing = MathF.Pow(GentleSqueeze / hardest, (float)burst / SqueezingBursts);
            Relax(Math.Max(Slack / 2, tension * easing * easing), hardest * easing);
            if (burst >= SqueezingBursts - 1 && !Clashes(wantedMarginMm).Any())
                break;
        }

        if (Clashes().Any())
        {
            boldness /= 2;
            Resume(this);
        }
        else
        {
            boldness = Math.Min(1, boldness * BoldnessRecovery);
            KeepIfBetter();
        }
    }

    /// <summary>Carries on from the best that a search has found.</summary>
    public void Resume(BandSearch leader)
    {
        kept.CopyFrom(leader.kept);
        bands.CopyFrom(kept);
        Best = leader.Best;
        Cost = leader.Cost;
        relaxation.Margin = leader.relaxation.Margin;
        relaxation.Restart();
    }

    /// <param name="squeeze">The share by which the longest walk should shorten, if it should.</param>
    private void Relax(float tension, float? squeeze)
    {
        allowance.ThrowIfCancelled();
        for (var move = 0; move < MovesPerBurst; move++)
        {
            var allowedStep = squeeze is { } share ? relaxation.LongestMeanStep * (1 - share) : float.MaxValue;
            relaxation.Advance(tension, allowedStep);
        }
    }

    private void ChooseTurns()
    {
        var spacingMm = bands.Model.Geometry.SpacingMm;
        Headings.Choose(bands.Model, (bug, turnDeg) => bands.Walk(bug, bands.Axis(bug, turnDeg)) * spacingMm, bands.TurnsDeg);
        relaxation.ReadTurns();
    }

    private void KeepIfBetter()
    {
        var timetable = new Timetable(bands.Model, bands.PathsMm(), bands.TurnsDeg);
        var narrowings = wantedMarginMm > 0 ? Clashes(wantedMarginMm).Count() : 0;
        var cost = timetable.MakespanS * (1 + SurchargePerNarrowing * narrowings);
        if (cost >= Cost)
            return;
        Best = timetable;
        Cost = cost;
        kept.CopyFrom(bands);
    }
}
