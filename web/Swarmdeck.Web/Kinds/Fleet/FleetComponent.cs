using Microsoft.AspNetCore.Components;
using Swarmdeck.Contracts;
using Swarmdeck.Web.Client;
using Swarmdeck.Web.Parts;

namespace Swarmdeck.Web.Kinds.Fleet;

/// <summary>A part of a page that follows a fleet's scene.</summary>
public abstract class FleetComponent : LiveComponent
{
    [CascadingParameter]
    public Installation Installation { get; set; } = null!;

    protected FleetOutline? Scene { get; private set; }

    protected override TimeSpan Period => TimeSpan.FromSeconds(2);

    /// <summary>"in 40 s" or "2 min 5 s ago", on the robots' clock.</summary>
    protected string When(double? siteS)
    {
        if (siteS - Scene?.NowS is not { } fromNowS)
            return "–";
        var span = Words.Duration(Math.Round(Math.Abs(fromNowS)));
        return fromNowS >= 0 ? $"in {span}" : $"{span} ago";
    }

    protected override bool Concerns(LiveEvent change) => false;

    protected override async Task LoadAsync() => Scene = await Api.GetSceneDetailsAsync<FleetOutline>(Installation.Id);
}

/// <summary>A <see cref="FleetScene"/> without its drawing, which only the painter needs and which is slow to read here.</summary>
public sealed record FleetOutline(double NowS, FleetPlaces Map, IReadOnlyList<RobotDoing> Routes, IReadOnlyList<FleetDelivery> Deliveries)
{
    public IReadOnlyList<FleetPatrol> Patrols { get; init; } = [];

    public IReadOnlyList<FleetVehicle> Vehicles { get; init; } = [];

    public string? ParkedByTaskId { get; init; }

    public IReadOnlyList<FixtureStatus> Fixtures { get; init; } = [];
}

public sealed record FleetPlaces(IReadOnlyList<SitePlace> Places)
{
    public IReadOnlyList<FleetDoor> Doors { get; init; } = [];

    public IReadOnlyList<FleetLift> Lifts { get; init; } = [];
}

public sealed record RobotDoing(string RobotId, string Doing);
