using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>A <c>delivery</c> or <c>deliveries</c> task, and the loads that it asks for.</summary>
internal sealed class DeliveryOrder(OpenTask task)
{
    private bool touched;

    public OpenTask Task => task;

    public List<Delivery> Deliveries { get; } = [];

    /// <summary>As last read, to notice an amendment by.</summary>
    public TaskInfo Read { get; set; } = task.Info;

    public bool Single => task.Info.Type == DeliveryDesk.One;

    public void Touch() => touched = true;

    /// <summary>Tells the task what has changed.</summary>
    public void Report()
    {
        if (!touched)
            return;
        touched = false;
        var first = Deliveries[0];
        var done = Deliveries.Count(one => one.Stage == DeliveryStage.Delivered);
        var failed = Deliveries.FindAll(one => one.Failure is not null);
        var state = done + failed.Count == Deliveries.Count ? failed.Count > 0 ? TaskState.Failed : TaskState.Succeeded
            : Deliveries.Exists(one => one.Result.RobotId is not null) ? TaskState.Running
            : TaskState.Queued;
        if (Single)
        {
            task.Report(state, first.Failure ?? DetailOf(first.Result), (int)first.Stage / 4.0, WireJson.ToElement(first.Result));
            return;
        }

        var detail = $"{done} of {Deliveries.Count} delivered" + (failed is [var one, ..]
            ? $"; {failed.Count} failed. {one.Title}: {one.Failure}"
            : "");
        task.Report(state, detail, (double)done / Deliveries.Count,
            WireJson.ToElement(new DeliveriesResult([.. Deliveries.Select(each => each.Result)])));
    }

    private static string DetailOf(DeliveryResult result) => result switch
    {
        { Stage: DeliveryStage.Delivered } => $"Delivered by {result.RobotId}{(result.Late ? ", after its deadline" : "")}",
        { Stage: DeliveryStage.Aboard or DeliveryStage.Unloading } => $"Aboard {result.RobotId}",
        { RobotId: { } robot } => $"To be picked up by {robot}",
        _ => result.Reason,
    };
}
