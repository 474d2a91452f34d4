using Swarmdeck.Core.Storing;

namespace Swarmdeck.Programmes.Simulation;

/// <summary>The stretches of a simulated night that are lost. They are drawn beforehand, so every method meets the same ones.</summary>
internal sealed class Weather
{
    // All assumptions. Half of the bad weather takes whole nights, and the rest takes half of twice as many.
    private const double FaultsPerNight = 0.25;
    private const double FaultS = 1200;

    private readonly List<(DateTime From, DateTime To)> lost = [];

    public Weather(Darkness night, double badShare, Random random)
    {
        var length = night.Dawn - night.Dusk;
        var draw = random.NextDouble();
        var cloudFrom = night.Dusk + length / 2 * random.NextDouble();
        if (draw < badShare / 2)
            lost.Add((night.Dusk, night.Dawn));
        else if (draw < 1.5 * badShare)
            lost.Add((cloudFrom, cloudFrom + length / 2));

        var faultAt = night.Dusk + length * random.NextDouble();
        HasFault = random.NextDouble() < FaultsPerNight;
        if (HasFault)
            lost.Add((faultAt, faultAt.AddSeconds(FaultS)));
    }

    public bool HasFault { get; }

    /// <summary>When the trouble ends that spoils some stretch of time; null if none does.</summary>
    public DateTime? Spoils(DateTime from, DateTime to) =>
        lost.Where(trouble => trouble.From <= to && trouble.To > from).Min(trouble => (DateTime?)trouble.To);
}
