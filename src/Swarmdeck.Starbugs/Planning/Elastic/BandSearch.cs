using Swarmdeck.Core.Planning;
using Swarmdeck.Starbugs.Planning.Timing;

namespace Swarmdeck.Starbugs.Planning.Elastic;

/// <summary>One search over the bands: first for clear paths, then for quicker ones.</summary>
internal sealed class BandSearch
{
    private const int MovesPerLook = 20;
    private const int MostLooks = 60;
    private const int LooksPerMargin = 15;
    private const int SqueezingLooks = 30;
    private const int EasingLooks = 15;

    // Tensions, against a stiffness of 1 for contacts.
    private const float Taut = 0.2f;
    private const float Slack = 0.004f;

    // How far below the longest walk the allowed walk is set, as a share of it.
    private const float HardSqueeze = 0.15f;
    private const float GentleSqueeze = 0.01f;

    private const double SurchargePerNarrowing = 0.01;

    private readonly Bands bands;
    private readonly Bands kept;
    private readonly Relaxation relaxation;
    private readonly Allowance allowance;
    private readonly Random random;
    private readonly double wantedMarginMm;

    // Halved by a squeeze that ends in a jam, and slowly restored.
    private float boldness = 1;

    public BandSearch(Course course, Duty[] duties, int steps, double marginMm, Allowance allowance, int seed)
    {
        bands = new Bands(course, duties, steps);
        kept = new Bands(course, duties, steps);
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
        return Inspection.Clashes(bands, relaxation.Contacts, marginMm);
    }

    /// <summary>Lays the bands, draws them taut, and slackens them until they are clear.</summary>
    /// <param name="tautness">From 0 to 1. Taut bands make short paths; slack ones are less likely to be dragged into a jam.</param>
    public bool Untangle(bool viaHome, float tautness)
    {
        bands.Lay(viaHome, random);
        relaxation.Restart();
        relaxation.Margin = bands.Scaled(wantedMarginMm);
        var tension = Taut * tautness;

        // Bugs that stay or yield need time to be drawn back from home.
        var tautLooks = bands.Duties.All(duty => duty == Duty.Arrive) ? 4 : 14;
        for (var look = -tautLooks; look < MostLooks; look++)
        {
            Relax(tension, squeeze: null);
            if (look < 0)
                continue;
            tension *= 0.4f;
            if (tension < Slack && !Clashes().Any())
            {
                ChooseTurns();
                Keep();
                return true;
            }

            // A margin that there is no room for must not cost a target.
            if (look % LooksPerMargin == LooksPerMargin - 1)
                relaxation.Margin = look + 1 + LooksPerMargin < MostLooks ? relaxation.Margin / 2 : 0;
        }

        return false;
    }

    /// <summary>Squeezes the longest walks hard, so that they shoulder the others aside, then eases off until all is clear again.</summary>
    public void Squeeze()
    {
        var hardest = GentleSqueeze + boldness * HardSqueeze * (0.5f + random.NextSingle());
        var tension = boldness * Taut / 2 * random.NextSingle();
        for (var look = 0; look < SqueezingLooks + EasingLooks && allowance.SpentShare < 1; look++)
        {
            var eased = MathF.Pow(GentleSqueeze / hardest, (float)look / SqueezingLooks);
            if (look < SqueezingLooks * 0.8 && look % 2 == 0)
                ChooseTurns();
            Relax(Math.Max(Slack / 2, tension * eased * eased), hardest * eased);
            if (look >= SqueezingLooks - 1 && !Clashes(wantedMarginMm).Any())
                break;
        }

        var clear = !Clashes().Any();
        boldness = clear ? Math.Min(1, boldness * 1.2f) : boldness / 2;
        if (clear)
            Keep();
        else
            Resume(this);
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

    private void Relax(float tension, float? squeeze)
    {
        allowance.ThrowIfCancelled();
        for (var move = 0; move < MovesPerLook; move++)
            relaxation.Advance(tension, relaxation.LongestMeanStep * (1 - squeeze) ?? float.MaxValue);
    }

    private void ChooseTurns()
    {
        var spacingMm = bands.Course.Geometry.SpacingMm;
        Headings.Choose(bands.Course, (bug, turnDeg) => bands.Walk(bug, bands.Axis(bug, turnDeg)) * spacingMm, bands.TurnsDeg);
        relaxation.ReadTurns();
    }

    private void Keep()
    {
        var timetable = new Timetable(bands.Course, bands.PathsMm(), bands.TurnsDeg);
        var cost = timetable.MakespanS * (1 + (wantedMarginMm > 0 ? SurchargePerNarrowing * Clashes(wantedMarginMm).Count() : 0));
        if (cost >= Cost)
            return;
        Best = timetable;
        Cost = cost;
        kept.CopyFrom(bands);
    }
}
