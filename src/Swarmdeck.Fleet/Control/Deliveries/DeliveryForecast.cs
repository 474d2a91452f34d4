using Swarmdeck.Contracts;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>What a schedule expects for one delivery, on the site's clock.</summary>
internal sealed record DeliveryForecast(string Reason, string? RobotId = null, double? PickupS = null, double? DeliveryS = null)
{
    /// <summary>Nothing that the fleet does by itself will get it delivered.</summary>
    public bool NeedsPerson { get; init; }

    public DeliveryResult ApplyTo(DeliveryResult result, FleetState fleet)
    {
        var waiting = result.Stage == DeliveryStage.Waiting;
        var pickupS = waiting ? PickupS : result.PickupS;
        return result with
        {
            RobotId = waiting ? RobotId : result.RobotId,

            // The reason for choosing a robot is worth more than the news that it has the load.
            Reason = waiting || DeliveryS is null || result.DeliveryS is null ? Reason : result.Reason,
            PickupS = pickupS,
            PickupAt = waiting ? fleet.ToUtc(pickupS) : result.PickupAt,
            DeliveryS = DeliveryS,
            DeliveryAt = fleet.ToUtc(DeliveryS),
            Late = (DeliveryS ?? fleet.NowS) > result.DeadlineS,
        };
    }
}
