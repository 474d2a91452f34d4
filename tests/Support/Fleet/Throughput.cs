using Swarmdeck.Contracts;
using Swarmdeck.Fleet.Simulation;

namespace Swarmdeck.Tests;

/// <summary>Keeps a site supplied with deliveries, and counts those that are made.</summary>
/// <param name="next">The request for each number, counted from 0.</param>
/// <param name="queue">How many tasks are kept open.</param>
internal sealed class Throughput(SiteRehearsal run, Func<int, DeliveryRequest> next, int queue)
{
    private const double TopUpEveryS = 5;

    private int submitted;

    public int Delivered => submitted - run.Room.Tasks.Open.Count;

    /// <summary>The longest time in which no delivery was made.</summary>
    public double LongestGapS { get; private set; }

    /// <summary>Between two points, in each direction in turn.</summary>
    public static Func<int, DeliveryRequest> BackAndForth(string one, string other) =>
        number => number % 2 == 0 ? new() { Pickup = one, Delivery = other } : new() { Pickup = other, Delivery = one };

    public static Func<int, DeliveryRequest> AtRandom(IReadOnlyList<Vec2> spots, Random random) => _ =>
    {
        var from = random.Next(spots.Count);
        return new() { PickupM = spots[from], DeliveryM = spots[(from + random.Next(1, spots.Count)) % spots.Count] };
    };

    /// <returns>Deliveries an hour, over that time.</returns>
    public async Task<double> RunAsync(double seconds)
    {
        var before = Delivered;
        var beganS = run.Simulator.NowS;
        var deliveredS = beganS;
        while (run.Simulator.NowS < beganS + seconds)
        {
            while (run.Room.Tasks.Open.Count < queue)
                await run.SubmitAsync(FleetTasks.Delivery, next(submitted++));

            var delivered = Delivered;
            await run.PassAsync(TopUpEveryS);
            LongestGapS = Math.Max(LongestGapS, run.Simulator.NowS - deliveredS);
            if (Delivered > delivered)
                deliveredS = run.Simulator.NowS;
        }
        return (Delivered - before) * 3600 / (run.Simulator.NowS - beganS);
    }
}
