using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Tasks;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;
using Swarmdeck.Sites.Model;
using Swarmdeck.Sites.Planning;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Checks, previews and amends patrols, and hands them to the <see cref="PatrolBook"/>.</summary>
internal sealed class PatrolHandlers(FleetState fleet, PatrolBook book)
{
    /// <summary>Each needs a robot of its own.</summary>
    private const int MostOpen = 250;

    private readonly HashSet<string> typeNames = [];

    public void AddTo(TaskHandlers handlers)
    {
        Add(handlers, FleetTasks.Sentry, PatrolShape.BackAndForth);
        Add(handlers, FleetTasks.Inspection, PatrolShape.Round);
        Add(handlers, FleetTasks.Coverage, PatrolShape.Sweep);
    }

    private static PatrolRequest Amend(PatrolRequest request, PatrolAmendment ending)
    {
        if (ending == new PatrolAmendment())
            throw new InputException("Give durationS, laps or forever.");

        var amended = request with { DurationS = ending.DurationS, Laps = ending.Laps, Forever = ending.Forever };
        PatrolRules.CheckEnding(amended);
        return amended;
    }

    private void Add(TaskHandlers handlers, TaskType<PatrolRequest, PatrolResult, PatrolOutlook, PatrolAmendment> type, PatrolShape shape)
    {
        typeNames.Add(type.Name);
        handlers.Add(type, new TaskHandler<PatrolRequest, PatrolResult, PatrolOutlook, PatrolAmendment>
        {
            AcceptAsync = (request, cancellation) => AcceptAsync(shape, request, cancellation),
            Preview = (request, cancellation) => PreviewAsync(shape, request, cancellation),
            Amend = (task, ending, _) => Task.FromResult(Amend(type.RequestOf(task), ending)),
            Admit = (task, _) => book.Add(task, shape),
        });
    }

    private async Task<TitledRequest<PatrolRequest>> AcceptAsync(PatrolShape shape, PatrolRequest given, CancellationToken cancellation)
    {
        var request = Check(shape, given);
        await fleet.Room.Jobs.RunHereAsync(_ => PlanCourse(shape, request), cancellation);
        return new(request.Name ?? TitleOf(shape, [.. PointsOf(request)]), request);
    }

    private async Task<PatrolOutlook> PreviewAsync(PatrolShape shape, PatrolRequest given, CancellationToken cancellation)
    {
        var request = Check(shape, given);
        var (map, course) = await fleet.Room.Jobs.RunHereAsync(_ => PlanCourse(shape, request), cancellation);
        var resources = await fleet.AskAsync(book.State.Resources, cancellation);
        var demand = new Demand(course, request.Method!, Leg: 0, request.DurationS ?? double.PositiveInfinity);
        return await fleet.Room.Jobs.RunHereAsync(_ => Sustainability.Of(demand, resources, book.State.MapOver(map)), cancellation);
    }

    private PatrolRequest Check(PatrolShape shape, PatrolRequest request)
    {
        if (fleet.Room.Tasks.Open.Count(task => typeNames.Contains(task.Info.Type)) >= MostOpen)
            throw new ConflictException($"The site has {MostOpen} open patrols, which is the limit.");
        return PatrolRules.Checked(shape, request, fleet.Levels, fleet.Setup.PlaceNamed);
    }

    private (Roadmap Map, Course Course) PlanCourse(PatrolShape shape, PatrolRequest request)
    {
        // A sweep's points are only the corners of its area, and may lie in walls.
        foreach (var point in shape == PatrolShape.Sweep ? [] : PointsOf(request))
        {
            if (Spurs.ForTask(fleet.Map, point) is null)
                throw new InputException($"No robot can reach the point {fleet.InWords(point)}: {fleet.Setup.WhyUnreachable(point)}");
        }

        var (map, course) = CoursePlanner.Plan(fleet.Map, shape, request);
        if (course is { Legs: > 1, DwellS: 0 } && course.Lap.All(goal => goal.Node == course[0].Node))
            throw new InputException("All the points are at one place. Move them apart, or give dwellS to have a robot stand guard there.");
        return (map, course);
    }

    private string TitleOf(PatrolShape shape, List<Vec2> points) => shape switch
    {
        PatrolShape.BackAndForth => $"Sentry from {NameOf(points[0])} to {NameOf(points[^1])}",
        PatrolShape.Round when points.Count == 1 => "Inspection of 1 point",
        PatrolShape.Round => $"Inspection of {points.Count} points",
        _ => $"Sweep from {NameOf(points[0])}",
    };

    private string NameOf(Vec2 point) => fleet.Setup.NameAt(point) ?? fleet.InWords(point);

    private Vec2[] PointsOf(PatrolRequest request) => fleet.Levels.ToPlane(request.AllPointsM(), request.Level);
}
