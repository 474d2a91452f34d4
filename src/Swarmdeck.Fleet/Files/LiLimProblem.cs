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

    public IProblem Read(ProblemFile file) =>
        file.Robots is null ? LiLimProblem.Read(file.Text) : throw new InputException("--robots applies only to a .scen file.");
}

/// <summary>Li and Lim's pickup and delivery problem with time windows: fewest vehicles, then least distance.</summary>
internal sealed class LiLimProblem(int vehicles, double capacity, IReadOnlyList<DepotStop> stops) : IProblem
{
    private const int MostStops = 5001;
    private const int Rounds = 100_000;

    public static LiLimProblem Read(string text)
    {
        var lines = text.Split('\n').Select((line, index) => (Text: line.Trim(), Number: index + 1))
            .Where(line => line.Text != "").ToList();
        if (lines.Count > MostStops + 1)
            throw new InputTooLargeException($"The problem has more than the limit of {MostStops - 1} stops.");
        if (lines.Count < 2)
            throw new InputException("A Li & Lim problem has a line for the fleet, one for the depot, and one for each stop.");

        var fleet = Numbers(lines[0], 3);
        var stops = lines.Skip(1).Select(line => Numbers(line, 9))
            .Select(row => new DepotStop((int)row[0], new Vec2(row[1], row[2]), row[3], row[4], row[5], row[6], (int)row[7],
            (int)row[8])).ToList();
        foreach (var (index, stop) in stops.Index())
        {
            var partner = stops.ElementAtOrDefault(stop.Pickup + stop.Delivery);
            var paired = (stop.Pickup == 0) != (stop.Delivery == 0) && partner?.Load == -stop.Load
                && (stop.Pickup == 0 ? partner.Pickup == index && stop.Load >= 0 : partner.Delivery == index);
            var flaw = stop.Id != index ? $"the id must be {index}"
                : stop.ClosesS < stop.OpensS || stop.ServiceS < 0 ? "the window closes before it opens, or the service time is negative"
                : index > 0 && !paired ? "the stop and its partner must name each other, and have opposite loads"
                : null;
            if (flaw is not null)
                throw new InputException($"On line {lines[index + 1].Number}, {flaw}.");
        }

        return new LiLimProblem((int)Require.InRange(fleet[0], 1, 1e6, "The number of vehicles"), fleet[1], stops);
    }

    public JsonElement Solve(string? method, PlanningBudget budget)
    {
        var pickups = stops.Skip(1).Where(stop => stop.Delivery > 0).ToList();
        var problem = new ScheduleProblem(
            [.. pickups.Select(stop => new Job(EndOf(stop), EndOf(stops[stop.Delivery]), stop.Load))],
            [.. Enumerable.Repeat(new Vehicle(0, 0, 0, stops[0].ClosesS, capacity), Math.Min(vehicles, pickups.Count))],
            [.. stops.Select(from => stops.Select(to => from.Position.DistanceTo(to.Position)).ToArray())],
            [DeliveryCriterion.Vehicles, DeliveryCriterion.Distance]);
        var schedule = Scheduler.Solve(problem with { HardWindows = true }, method = Scheduler.Method(method), budget, Rounds);
        var routes = schedule.Orders.Where(order => order.Length > 0)
            .Select(order => order.Select(stop => stop % 2 == 0 ? pickups[stop / 2].Id : pickups[stop / 2].Delivery));
        return WireJson.ToElement(new { routes, method, schedule.Total().Vehicles, distance = schedule.Total().DistanceM });
    }

    public Verdict Verify(JsonElement plan)
    {
        if (!StrictJson.Read<Dictionary<string, JsonElement>>(plan).TryGetValue("routes", out var given))
            throw new InputException("routes is missing.");
        var routes = StrictJson.Read<JsonElement[][]>(given, "routes").Select(route => Array.ConvertAll(route, id =>
            int.TryParse(id.ToString(), out var stop)
                ? stop
                : throw new InputException($"routes holds {Notes.Quote(id.ToString())}, which is no stop's id.")));
        return TourVerifier.Verify(stops, vehicles, capacity, [.. routes.Where(route => route.Length > 0)]);
    }

    private static JobEnd EndOf(DepotStop stop) => new(stop.Id, stop.OpensS, stop.ClosesS, stop.ServiceS);

    private static double[] Numbers((string Text, int Number) line, int count)
    {
        var cells = line.Text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return cells.Length != count
            ? throw new InputException($"On line {line.Number}, there must be {count} numbers, not {cells.Length}.")
            : Array.ConvertAll(cells, cell => double.TryParse(cell, CultureInfo.InvariantCulture, out var value) && Math.Abs(value) <= 1e9
                ? value
                : throw new InputException($"On line {line.Number}, {Notes.Quote(cell)} is not a number from -1e9 to 1e9."));
    }
}
