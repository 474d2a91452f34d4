using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Model;
using Swarmdeck.Orbit.Model.Tours;
using Swarmdeck.Orbit.Planning.Tours;
using Swarmdeck.Orbit.Simulation;

namespace Swarmdeck.Orbit.Tests;

/// <summary>Tour problems from the scenario's world, and the exhaustive search that small ones are held against.</summary>
internal static class Tours
{
    public static TourProblem Generated(int targets, int seed)
    {
        var settings = new OrbitSettings { Targets = targets };
        return new TourProblem
        {
            StartM = settings.Start.At(0),
            DropM = settings.DropPoint.At(0),
            Targets = DebrisField.Generate(settings, seed),
            HorizonS = settings.HorizonS,
            Capacity = settings.Capacity,
        };
    }

    /// <summary>The least cost over every order and every placing of drops, each with its best times.</summary>
    public static double Exhaustive(TourProblem problem)
    {
        var timing = new PickupTiming(problem);
        return Least([], problem.Aboard);

        double Least(int[] stops, int aboard)
        {
            var waiting = Enumerable.Range(0, problem.Targets.Count).Except(stops).ToList();
            var pickups = waiting.Where(_ => aboard < problem.Capacity).Select(target => Least([.. stops, target], aboard + 1));
            return aboard > 0 ? pickups.Append(Least([.. stops, Route.Drop], 0)).Min() : waiting.Count > 0
                ? pickups.Min()
                : timing.Fit(stops).Cost;
        }
    }
}
