using System.Collections.Immutable;
using Swarmdeck.Contracts;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>One load to move. Times are on the site's clock.</summary>
/// <param name="id">Its task's id, with its row after it if the task has several.</param>
internal sealed class Delivery(string id, DeliveryRequest request)
{
    private DeliveryResult result = new();

    public string Id => id;

    public DeliveryRequest Request
    {
        get;
        set
        {
            field = value;
            Title = TitleOf(value);
        }
    } = request;

    public string Title { get; private set; } = TitleOf(request);

    /// <summary>Null for a cancelled load on its way back.</summary>
    public DeliveryTask? Owner { get; set; }

    public string? TaskId => Owner?.Task.Info.Id;

    /// <summary>In the plane.</summary>
    public Vec2 PickupM { get; set; }

    public Vec2 DeliveryM { get; set; }

    /// <summary>Null where the point cannot be joined to the roadmap.</summary>
    public int? PickupNode { get; set; }

    public int? DeliveryNode { get; set; }

    public double ReleaseS { get; set; }

    /// <summary>The time that it has had on a processor.</summary>
    public double ProcessedS { get; set; }

    /// <summary>Its robot has said that processing of unknown length is over.</summary>
    public bool Processed { get; set; }

    public bool NeedsProcessing => Request.ProcessingUnknown ? !Processed : ProcessedS < Request.ProcessingS;

    /// <summary>The pickup or putting down that is under way.</summary>
    public string? ActionId { get; set; }

    public int Failures { get; set; }

    /// <summary>The robots that have refused to pick it up.</summary>
    public ImmutableHashSet<string> RefusedBy { get; set; } = [];

    /// <summary>The robots that were jammed on their way to it. They are asked again only if no other can do it.</summary>
    public ImmutableHashSet<string> MissedBy { get; set; } = [];

    /// <summary>Rises whenever a schedule begun before would be wrong about who has it.</summary>
    public int Revision { get; set; }

    /// <summary>When a schedule last took it up.</summary>
    public double ScheduledS { get; set; } = double.NegativeInfinity;

    /// <summary>Why it will never be delivered, if so.</summary>
    public string? Failure { get; set; }

    public DeliveryStage Stage => result.Stage;

    /// <summary>Whether its robot has it, or may have.</summary>
    public bool InCustody => Stage is DeliveryStage.Loading or DeliveryStage.Aboard or DeliveryStage.Unloading;

    public DeliveryResult Result
    {
        get => result;
        set
        {
            result = value;
            Owner?.MarkChanged();
        }
    }

    public static string TitleOf(DeliveryRequest request)
    {
        var from = request.Pickup ?? LevelKeys.InWords(request.PickupM, request.PickupLevel);
        var to = request.Delivery ?? LevelKeys.InWords(request.DeliveryM, request.DeliveryLevel);
        return request.Name ?? $"{from} to {to}";
    }
}

/// <summary>A stop in a robot's visit order.</summary>
internal readonly record struct Visit(Delivery Delivery, bool Delivers)
{
    public int? Node => Delivers ? Delivery.DeliveryNode : Delivery.PickupNode;
}
