using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Fleet.Model.Patrols;
using Swarmdeck.Fleet.Planning.Patrols;
using Swarmdeck.Fleet.Planning.Roads;

namespace Swarmdeck.Fleet.Control.Patrols;

/// <summary>Checks, previews and amends patrols.</summary>
internal sealed class PatrolDesk(FleetState fleet, PatrolBook book) : IDesk
{
    private const int MostOpen = 250;

    public IReadOnlyList<string> Types => PatrolTypes.All;

    public Roster Roster => book.Roster;

    public AcceptedTask Accept(TaskRequest request)
    {
        if (fleet.Room.Tasks.Open.Count(task => Types.Contains(task.Info.Type)) >= MostOpen)
            throw new ConflictException($"The site has {MostOpen} open patrols, which is the limit.");
        var patrol = PatrolTypes.Checked(request.Type, request.Read<PatrolRequest>(), fleet.Setup.PlaceNamed);
        var points = patrol.Stages!.SelectMany(stage => stage.PointsM!).ToList();
        foreach (var point in points.Where(point => request.Type != PatrolTypes.Coverage && Spurs.ForTask(fleet.Map, point) is null))
            throw new InputException($"No robot can reach the point {point}: it is off the site, or in or too near an obstacle.");
        var course = Charting.Chart(fleet.Map, request.Type, patrol).Course;
        if (course.Legs > 1 && course.DwellS == 0 && course.Lap.All(goal => goal.Node == course[0].Node))
            throw new InputException("All the points are at one place. Move them apart, or give dwellS to have a robot stand guard there.");

        return new AcceptedTask(patrol.Name ?? request.Type switch
        {
            PatrolTypes.Sentry => $"Sentry from {Words(points[0])} to {Words(points[^1])}",
            PatrolTypes.Inspection => $"Inspection of {points.Count} point{(points.Count == 1 ? "" : "s")}",
            _ => $"Sweep from {Words(points[0])}",
        }, WireJson.ToElement(patrol));
    }

    public async Task<JsonElement> PreviewAsync(TaskRequest request, CancellationToken cancellation)
    {
        var patrol = Accept(request).Parameters.As<PatrolRequest>();
        var (map, course) = Charting.Chart(fleet.Map, request.Type, patrol);
        var reckon = await fleet.AskAsync(Roster.Reckoner, cancellation);
        return WireJson.ToElement(reckon(new Terrain(map, Roster.Chargers, fleet.Setup.Settings.ReservePercent),
            new Demand(course, patrol.Method!, 0, patrol.DurationS ?? double.PositiveInfinity)));
    }

    /// <summary>Replaces how a patrol ends.</summary>
    public JsonElement Amend(TaskInfo task, JsonElement amendment)
    {
        var end = StrictJson.Read<Ending>(amendment);
        if (end == new Ending())
            throw new InputException("Give durationS, laps or forever.");
        var patrol = task.Parameters.As<PatrolRequest>() with { DurationS = end.DurationS, Laps = end.Laps, Forever = end.Forever };
        PatrolTypes.CheckEnd(patrol);
        return WireJson.ToElement(patrol);
    }

    public void Admit(OpenTask task) => book.Add(task);

    private string Words(Vec2 point) => fleet.Setup.NameAt(point) ?? $"{point}";

    private sealed record Ending(double? DurationS = null, int? Laps = null, bool Forever = false);
}
