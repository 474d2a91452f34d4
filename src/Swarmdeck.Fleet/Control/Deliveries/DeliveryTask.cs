using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Fleet.Control.Deliveries;

/// <summary>A <c>delivery</c> or <c>deliveries</c> task, and the loads that it asks for.</summary>
internal sealed class DeliveryTask
{
    private readonly bool isSingle;
    private bool changed;

    private DeliveryTask(OpenTask task, bool isSingle)
    {
        this.isSingle = isSingle;
        Task = task;
        LastRead = task.Info;
    }

    public OpenTask Task { get; }

    public List<Delivery> Deliveries { get; } = [];

    /// <summary>The task as the control loop last saw it, to notice an amendment or a cancellation by.</summary>
    public TaskInfo LastRead { get; set; }

    /// <summary>One for each row.</summary>
    public IReadOnlyList<DeliveryRequest> Requests =>
        isSingle ? [FleetTasks.Delivery.RequestOf(LastRead)] : FleetTasks.Deliveries.RequestOf(LastRead).Deliveries!;

    /// <summary>One for each row, as stored before a restart; null for a new task.</summary>
    public IReadOnlyList<DeliveryResult>? StoredResults => LastRead.Result switch
    {
        null => null,
        { } one when isSingle => [one.As<DeliveryResult>()],
        { } many => many.As<DeliveriesResult>().Deliveries,
    };

    public static DeliveryTask OfOne(OpenTask task) => new(task, isSingle: true);

    public static DeliveryTask OfMany(OpenTask task) => new(task, isSingle: false);

    /// <summary>The id of a row's load, which vehicles are told.</summary>
    public string LoadIdOf(int row) => isSingle ? LastRead.Id : $"{LastRead.Id}.{row + 1}";

    public void MarkChanged() => changed = true;

    /// <summary>Tells the task what has changed.</summary>
    public void Report()
    {
        if (!changed)
            return;
        changed = false;

        var delivered = Deliveries.Count(one => one.Stage == DeliveryStage.Delivered);
        var failed = Deliveries.FindAll(one => one.Failure is not null);
        var (detail, progress, result) = isSingle ? DescribeOne(Deliveries[0]) : DescribeMany(delivered, failed);
        Task.Report(StateWith(delivered, failed.Count), detail, progress, result);
    }

    private static (string Detail, double Progress, JsonElement Result) DescribeOne(Delivery delivery)
    {
        var detail = delivery.Failure ?? delivery.Result switch
        {
            { Stage: DeliveryStage.Delivered, Late: true, RobotId: var robot } => $"Delivered by {robot}, after its deadline",
            { Stage: DeliveryStage.Delivered, RobotId: var robot } => $"Delivered by {robot}",
            { Stage: DeliveryStage.Aboard or DeliveryStage.Unloading, RobotId: var robot } => $"Aboard {robot}",
            { RobotId: { } robot } => $"To be picked up by {robot}",
            _ => delivery.Result.Reason,
        };
        return (detail, (double)delivery.Stage / (double)DeliveryStage.Delivered, WireJson.ToElement(delivery.Result));
    }

    private (string Detail, double Progress, JsonElement Result) DescribeMany(int delivered, List<Delivery> failed)
    {
        var detail = $"{delivered} of {Deliveries.Count} delivered";
        if (failed is [var first, ..])
            detail += $"; {failed.Count} failed. {first.Title}: {first.Failure}";
        var result = new DeliveriesResult(Deliveries.ConvertAll(one => one.Result));
        return (detail, (double)delivered / Deliveries.Count, WireJson.ToElement(result));
    }

    private TaskState StateWith(int delivered, int failed)
    {
        if (delivered + failed == Deliveries.Count)
            return failed > 0 ? TaskState.Failed : TaskState.Succeeded;
        return Deliveries.Exists(one => one.Result.RobotId is not null) ? TaskState.Running : TaskState.Queued;
    }
}
