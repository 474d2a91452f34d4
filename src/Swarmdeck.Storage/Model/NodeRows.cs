namespace Swarmdeck.Storage.Model;

/// <summary>A row that is true only while servers run, and so is no part of a backup.</summary>
internal interface ITransientRow;

/// <summary>
/// A server process on this database. It raises its beat while it lives; others delete the row when the beat stands still.
/// </summary>
internal sealed class NodeRow : ITransientRow
{
    public required string Id { get; set; }
    public required string Home { get; set; }
    public required string Name { get; set; }
    public DateTime StartedAt { get; set; }
    public long Beat { get; set; }
    public string? ClusterId { get; set; }
    public string? PeerUrl { get; set; }
    public string? PeerSecret { get; set; }
    public string? Silo { get; set; }
}

internal sealed class LeaseRow : ITransientRow
{
    public required string InstallationId { get; set; }
    public long Epoch { get; set; }

    /// <summary>Null while the lease is free, as it becomes when its node's row goes.</summary>
    public string? NodeId { get; set; }

    /// <summary>Outlives the node's row unless the node left in good order, so that the next holder can tell people who was lost.</summary>
    public string? NodeName { get; set; }
}
