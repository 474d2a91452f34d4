using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>What a schedule expects for one delivery, on the site's clock.</summary>
internal sealed record DeliveryForecast(string Reason, string? RobotId = null, double? PickupS = null, double? DeliveryS = null)
{
    /// <summary>Nothing that the fleet does by itself will get it delivered.</summary>
    public bool NeedsPerson { get; init; }

    public DeliveryResult ApplyTo(DeliveryResult before, FleetState fleet)
    {
        var result = before with
        {
            Reason = Reason,
            DeliveryS = DeliveryS,
            DeliveryAt = fleet.ToUtc(DeliveryS),
            Late = (DeliveryS ?? fleet.NowS) > before.DeadlineS,
        };
        if (before.Stage == DeliveryStage.Waiting)
            return result with { RobotId = RobotId, PickupS = PickupS, PickupAt = fleet.ToUtc(PickupS) };

        // While all goes well, the reason for choosing a robot is worth more than the news that it has the load.
        var goesWell = before.DeliveryS is not null && DeliveryS is not null;
        return goesWell ? result with { Reason = before.Reason } : result;
    }
}
