using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Site;

/// <summary>Puts new obstacles on the map at once, so that robots keep out, and has the ways round them found beside the loop.</summary>
internal sealed class Splicing(FleetState fleet) : IPhase
{
    private readonly List<Obstacle> unspliced = [];
    private (PlannerJob<AddedWays> Job, int Obstacles)? attempt;

    public void Add(Obstacle obstacle)
    {
        fleet.Redraw(fleet.Map.WithObstacles(fleet.Map.Obstacles.Add(obstacle)));
        if (Splicer.CanSplice(fleet.Map))
            unspliced.Add(obstacle);
    }

    /// <summary>An obstacle may cut a new lane, or have lost its way round. One that still has that gets no second.</summary>
    public void TakeNewSite()
    {
        attempt = null;
        unspliced.Clear();
        if (Splicer.CanSplice(fleet.Map))
            unspliced.AddRange(fleet.Map.Obstacles);
    }

    public void Run()
    {
        if (attempt is { Job.IsDone: true } finished)
        {
            attempt = null;
            Finish(finished.Job, finished.Obstacles);
        }
        if (attempt is null && unspliced.Count > 0)
            attempt = (Start(fleet.Map, [.. unspliced]), unspliced.Count);
        fleet.IsSplicing = attempt is not null;
    }

    private PlannerJob<AddedWays> Start(Roadmap map, List<Obstacle> obstacles) =>
        fleet.Planners.Start("ways round obstacles", _ => new AddedWays(map, obstacles.Aggregate(map, Splicer.SpliceRound)), fleet.Ending);

    private void Finish(PlannerJob<AddedWays> job, int obstacles)
    {
        if (job.TakeAnswer() is not { } splices)
            return;

        unspliced.RemoveRange(0, obstacles);
        fleet.Redraw(splices.AddTo(fleet.Map));
    }
}
