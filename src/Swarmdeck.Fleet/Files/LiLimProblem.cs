using System.Globalization;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Planning;
using Swarmdeck.Files;
using Swarmdeck.Fleet.Model;
using Swarmdeck.Fleet.Planning.Scheduling;

namespace Swarmdeck.Fleet.Files;

internal sealed class LiLimFormat : IProblemFormat
{
    public string Name => ".txt";

    public IProblem Read(ProblemFile file)
    {
        if (file.Robots is not null)
            throw new InputException("--robots applies only to a .scen file.");
        return LiLimProblem.Read(file.Text);
    }
}

/// <summary>Li and Lim's pickup and delivery problem with time windows: fewest vehicles, then least distance.</summary>
internal sealed class LiLimProblem(int vehicles, double capacity, IReadOnlyList<DepotStop> stops) : IProblem
{
    /// <summary>Beside the depot. The table of distances grows with the square of this.</summary>
    private const int MostStops = 5000;

    /// <summary>Where there is no time limit.</summary>
    private const int Rounds = 100_000;

    private const double LargestNumber = 1e9;

    public int Jobs => stops.Count / 2;

    /// <summary>The first line is the vehicles, their capacity and a speed that is unused. Then come the depot and the stops.</summary>
    public static LiLimProblem Read(string text)
    {
        var lines = TextLine.AllOf(text);
        if (lines.Count > MostStops + 2)
            throw new InputTooLargeException($"The problem has more than the limit of {MostStops} stops.");
        if (lines.Count < 2)
            throw new InputException("A Li & Lim problem has a line for the fleet, one for the depot, and one for each stop.");

        var fleet = Numbers(lines[0], count: 3);
        var stopLines = lines[1..];
        var stops = stopLines.ConvertAll(StopOf);
        foreach (var (index, line) in stopLines.Index())
        {
            if (FlawOf(index, stops) is { } flaw)
                throw line.Error(flaw);
        }

        var vehicles = (int)Require.InRange(fleet[0], 1, 1e6, "The number of vehicles");
        return new LiLimProblem(vehicles, capacity: fleet[1], stops);
    }

    public JsonElement Solve(string? method, PlanningBudget budget) => Solve(method, budget, Rounds);

    public JsonElement Solve(string? method, PlanningBudget budget, int rounds)
    {
        method = Scheduler.Method(method);
        var pickups = stops.Skip(1).Where(stop => stop.Delivery > 0).ToList();
        var schedule = Scheduler.Solve(Pose(pickups), method, budget, rounds);
        var routes = schedule.Orders.Where(order => order.Length > 0).Select(order => order.Select(IdOf));
        var total = schedule.Total();
        return WireJson.ToElement(new { routes, method, total.Vehicles, distance = total.DistanceM });

        int IdOf(int stop)
        {
            var pickup = pickups[Stop.JobOf(stop)];
            return Stop.IsDelivery(stop) ? pickup.Delivery : pickup.Id;
        }
    }

    public Verdict Verify(JsonElement plan)
    {
        if (!StrictJson.Read<Dictionary<string, JsonElement>>(plan).TryGetValue("routes", out var given))
            throw new InputException("routes is missing.");

        var routes = StrictJson.Read<JsonElement[][]>(given, "routes").Select(route => Array.ConvertAll(route, StopIdOf));
        return TourVerifier.Verify(stops, vehicles, capacity, [.. routes.Where(route => route.Length > 0)]);
    }

    /// <summary>A number, in quotes or not.</summary>
    private static int StopIdOf(JsonElement given)
    {
        if (!int.TryParse(given.ToString(), out var id))
            throw new InputException($"routes holds {Notes.Quote(given.ToString())}, which is no stop's id.");
        return id;
    }

    private static DepotStop StopOf(TextLine line)
    {
        var row = Numbers(line, count: 9);
        return new DepotStop(
            Id: (int)row[0],
            Position: new Vec2(row[1], row[2]),
            Load: row[3],
            OpensS: row[4],
            ClosesS: row[5],
            ServiceS: row[6],
            Pickup: (int)row[7],
            Delivery: (int)row[8]);
    }

    private static string? FlawOf(int index, List<DepotStop> stops)
    {
        var stop = stops[index];
        if (stop.Id != index)
            return $"the id must be {index}";
        if (stop.ClosesS < stop.OpensS || stop.ServiceS < 0)
            return "the window closes before it opens, or the service time is negative";
        if (index > 0 && !IsPaired(stop, stops))
            return "the stop and its partner must name each other, and have opposite loads";
        return null;
    }

    private static bool IsPaired(DepotStop stop, List<DepotStop> stops)
    {
        var isPickup = stop.Pickup == 0;
        var isDelivery = stop.Delivery == 0;
        var partner = stops.ElementAtOrDefault(isPickup ? stop.Delivery : stop.Pickup);
        if (isPickup == isDelivery || partner?.Load != -stop.Load)
            return false;
        return isPickup ? partner.Pickup == stop.Id && stop.Load >= 0 : partner.Delivery == stop.Id;
    }

    private static double[] Numbers(TextLine line, int count)
    {
        var cells = line.Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (cells.Length != count)
            throw line.Error($"there must be {count} numbers, not {cells.Length}");

        return Array.ConvertAll(cells, cell =>
        {
            if (double.TryParse(cell, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) <= LargestNumber)
                return value;
            throw line.Error($"{Notes.Quote(cell)} is not a number from -1e9 to 1e9");
        });
    }

    private static JobEnd EndOf(DepotStop stop) => new(stop.Id, stop.OpensS, stop.ClosesS, stop.ServiceS);

    private ScheduleProblem Pose(List<DepotStop> pickups)
    {
        var jobs = pickups.Select(pickup => new Job(EndOf(pickup), EndOf(stops[pickup.Delivery]), pickup.Load));
        var vehicle = new Vehicle(Start: 0, End: 0, ReadyS: 0, BackByS: stops[0].ClosesS, capacity);
        var fleet = Enumerable.Repeat(vehicle, Math.Min(vehicles, pickups.Count));
        var distances = stops.Select(from => stops.Select(to => from.Position.DistanceTo(to.Position)).ToArray());
        return new ScheduleProblem([.. jobs], [.. fleet], [.. distances], [DeliveryCriterion.Vehicles, DeliveryCriterion.Distance])
        {
            HardWindows = true,
        };
    }
}
