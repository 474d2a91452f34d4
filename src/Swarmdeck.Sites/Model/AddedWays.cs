namespace Swarmdeck.Sites.Model;

/// <summary>
/// The ways that a planner added to a roadmap beside the control loop. The loop may have changed its own roadmap since, and on a busy site
/// would do so during every attempt, so they are carried over and not planned again. One that a new obstacle cuts is shut like any other.
/// </summary>
/// <param name="Before">The roadmap that the planner was given.</param>
/// <param name="After">The same with more ways, and no other change.</param>
public sealed record AddedWays(Roadmap Before, Roadmap After)
{
    /// <summary>The number that a node of <see cref="After"/> gets when these are added to the present roadmap.</summary>
    public int NumberOn(Roadmap present, int node) => node < Before.Points.Count ? node : node - Before.Points.Count + present.Points.Count;

    public Roadmap AddTo(Roadmap present)
    {
        if (After == Before)
            return present;
        if (present == Before)
            return After;

        var links = After.Links
            .Skip(Before.Links.Count)
            .Select(link => link with { From = NumberOn(present, link.From), To = NumberOn(present, link.To) });
        return present.WithMore(After.Points.Skip(Before.Points.Count), links);
    }
}
