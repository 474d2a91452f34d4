using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Drivers.Building;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Simulation.Building;

/// <summary>
/// One door's or lift's truth. It has no safety edge: unless it is held it closes, whoever stands in it. Control is told none of these
/// numbers, and all are assumptions.
/// </summary>
/// <param name="stops">A lift's levels; none for a door.</param>
internal sealed class SimulatedFixture(Fixture name, IReadOnlyList<Level> stops)
{
    /// <summary>Its key, its hold, how far it is open, its stop, the one that it is sent to, and the time left of a ride.</summary>
    public const int RowLength = 6;

    private const double OpeningS = 2.5;
    private const double LiftMPerS = 1;

    /// <summary>What a ride takes beyond its height at full speed.</summary>
    private const double StartAndStopS = 4;

    /// <summary>People take a lift that no robot holds to another level about this often.</summary>
    private const double PeopleEveryS = 90;

    /// <summary>The sequence of the hold that is in force; 0 if none is.</summary>
    private long hold;

    /// <summary>From 0, shut, to 1.</summary>
    private double openness;

    // The stop at which a lift stands or to which it is moving, and the one that it has been sent to.
    private int stop;
    private int wantedStop;
    private double arrivesInS;

    public Fixture Name => name;

    public double Key { get; } = SimulatedRobot.KeyOf($"{name.Kind}/{name.Id}");

    public bool IsOpen => openness == 1;

    /// <summary>Null for a door, and between levels.</summary>
    public string? Level => stops.Count > 0 && arrivesInS == 0 ? stops[stop].Id : null;

    public FixtureAnswer Obey(FixtureCommand command)
    {
        if (command is HoldFixture { Level: var level })
        {
            hold = command.Sequence;
            wantedStop = stops.Index().FirstOrDefault(one => one.Item.Id == level).Index;
        }
        else if (command is ReleaseFixture)
        {
            hold = 0;
        }

        var door = openness switch
        {
            0 => DoorState.Closed,
            1 => DoorState.Open,
            _ => DoorState.Moving,
        };
        return new FixtureAnswer(name, command.Sequence, door) { Hold = hold == 0 ? null : hold, Level = Level };
    }

    public void Step(double stepS, Random random)
    {
        if (arrivesInS > 0)
        {
            arrivesInS = Math.Max(0, arrivesInS - stepS);
            return;
        }
        if (hold == 0 && stops.Count > 0 && random.NextDouble() < stepS / PeopleEveryS)
            wantedStop = random.Next(stops.Count);

        var opens = hold != 0 && stop == wantedStop;
        openness = Math.Clamp(openness + (opens ? stepS : -stepS) / OpeningS, 0, 1);
        if (openness > 0 || stop == wantedStop)
            return;

        arrivesInS = StartAndStopS + Math.Abs(stops[wantedStop].ElevationM - stops[stop].ElevationM) / LiftMPerS;
        stop = wantedStop;
    }

    public void Save(Span<double> row) => ((ReadOnlySpan<double>)[Key, hold, openness, stop, wantedStop, arrivesInS]).CopyTo(row);

    public void Load(ReadOnlySpan<double> row)
    {
        var lastStop = Math.Max(0, stops.Count - 1);
        hold = (long)row[1];
        openness = row[2];
        stop = Math.Min((int)row[3], lastStop);
        wantedStop = Math.Min((int)row[4], lastStop);
        arrivesInS = row[5];
    }
}
