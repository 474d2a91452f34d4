using System.Text.Json;

namespace Swarmdeck.Fleet.Simulation;

/// <summary>Makes simulated operators fail their robots at random, each for a while.</summary>
internal sealed class OperatorLapses(FleetSimulator simulator, Random random, double perOperatorHour)
{
    /// <summary>Three times the usual time to answer, so that some requests pass on and some do not.</summary>
    private const double LongestLapseS = 90;

    /// <summary>Lapses are this much likelier while a robot is being watched, which is when they put safety to the test.</summary>
    private const double WhileWatching = 5;

    // A late answer comes after the usual hand-over, and sometimes after the usual time to answer.
    private const int LeastLateS = 6;
    private const int MostLateS = 40;

    private readonly Dictionary<SimulatedOperator, double> recoversAtS = [];
    private readonly int[] counts = new int[Enum.GetValues<Lapse>().Length];

    private enum Lapse
    {
        Late,
        Absent,
        Disconnected,
        LetGo,
        OffDuty,
    }

    /// <summary>How many there have been of each sort, by its name as a metric.</summary>
    public IEnumerable<(string Name, int Count)> Counts =>
        Enum.GetValues<Lapse>().Select(lapse => (JsonNamingPolicy.CamelCase.ConvertName($"{lapse}"), counts[(int)lapse]));

    /// <summary>One second of a person's time.</summary>
    public void Disturb(SimulatedOperator person, int second)
    {
        if (recoversAtS.TryGetValue(person, out var recoveryS))
        {
            if (second < recoveryS)
                return;
            Recover(person);
        }

        var lapse = (Lapse)random.Next(counts.Length);
        var isWatching = person.Watching is not null;
        var chance = perOperatorHour / Soak.SecondsPerHour * (isWatching ? WhileWatching : 1);
        if (random.NextDouble() >= chance || (lapse == Lapse.LetGo && !isWatching))
            return;

        counts[(int)lapse]++;
        recoversAtS[person] = second + LongestLapseS * random.NextDouble();
        Suffer(person, lapse);
    }

    private void Recover(SimulatedOperator person)
    {
        recoversAtS.Remove(person);
        person.DelayS = SimulatedOperator.UsualDelayS;
        person.DisconnectedS = null;
        if (!person.OnDuty)
            person.SetDuty(true);
    }

    private void Suffer(SimulatedOperator person, Lapse lapse)
    {
        switch (lapse)
        {
            case Lapse.Late:
                person.DelayS = random.Next(LeastLateS, MostLateS);
                break;
            case Lapse.Absent:
                person.DelayS = double.PositiveInfinity;
                break;
            case Lapse.Disconnected:
                person.DisconnectedS = simulator.NowS;
                break;
            case Lapse.LetGo:
                person.LetGo();
                break;
            case Lapse.OffDuty:
                person.SetDuty(false);
                break;
        }
    }
}
