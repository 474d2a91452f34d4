using Swarmdeck.Contracts;
using Swarmdeck.Core.Geometry;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>A site's operators, and the judge of every true move in a zone. It takes nothing from the controller's own account.</summary>
internal sealed class SimulatedCrew
{
    private readonly SiteRehearsal run;
    private readonly FleetSetup setup;
    private readonly Obstacle[] zones;

    public SimulatedCrew(SiteRehearsal run, int operators)
    {
        this.run = run;
        setup = run.Setup;
        zones = [.. setup.Supervision.Zones.Select(zone => new Obstacle(zone.PolygonM))];
        Operators = [.. Enumerable.Range(1, operators).Select(number => new SimulatedOperator(run, $"operator-{number}"))];
        run.Simulator.Moved += Judge;
    }

    public List<SimulatedOperator> Operators { get; }

    /// <summary>Driven with any part of a robot in a zone.</summary>
    public double InZonesM { get; private set; }

    /// <summary>Of that, with no operator, or with one who had been cut off for longer than their presence holds.</summary>
    public double UnwatchedM { get; private set; }

    /// <summary>Of that, with an operator who had been cut off, but whose presence had yet to lapse.</summary>
    public double OnLapsingPresenceM { get; private set; }

    /// <summary>The longest that a robot has moved on after its operator was cut off.</summary>
    public double LongestRunOnS { get; private set; }

    /// <summary>Runs the site and its people, a second at a time, and says whether the condition came to hold.</summary>
    public async Task<bool> UntilAsync(Func<bool> condition, double atMostS, CancellationToken cancellation = default)
    {
        for (var second = 0; second < atMostS && !condition(); second++)
        {
            Operators.ForEach(person => person.Act());
            await run.UntilAsync(condition, 1, cancellation);
        }

        return condition();
    }

    private void Judge(string robotId, Vec2 from, Vec2 to)
    {
        if (!Array.Exists(zones, zone => zone.IsWithin(setup.Map.RadiusM, new Segment(from, to))))
            return;
        var metres = from.DistanceTo(to);
        var watcher = Operators.Find(person => person.Watching == robotId);
        var cutOffS = run.Simulator.NowS - watcher?.DisconnectedS;
        InZonesM += metres;
        if (watcher is null || cutOffS > setup.Supervision.PresenceS)
            UnwatchedM += metres;
        else if (cutOffS is not null)
            OnLapsingPresenceM += metres;
        LongestRunOnS = Math.Max(LongestRunOnS, cutOffS ?? 0);
    }
}
