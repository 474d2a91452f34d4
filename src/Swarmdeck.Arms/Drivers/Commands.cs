using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Drivers;

namespace Swarmdeck.Arms.Drivers;

// What the robots and the camera obey, beside gridViews, inject, truth and halt, which drops every track and keeps the collision flags.
// Their comments are the manual for adapters.

/// <summary>Asks every robot where it is.</summary>
/// <param name="TimeS">The robots' clock, which a simulator follows.</param>
[Command("read", CommandEffect.Reads)]
internal sealed record ReadRobots(double TimeS) : DriverCommand<RobotStatuses>
{
    /// <summary>How many the reply must list. An adapter knows that from its hello.</summary>
    [JsonIgnore]
    public int Expected { get; init; }

    /// <summary>For a driver that remembers where resting robots are: it must ask them. An adapter is taken always to do so.</summary>
    [JsonIgnore]
    public bool Afresh { get; init; }

    public override string? FlawIn(RobotStatuses reply) =>
        reply.Robots?.Count == Expected ? null : $"it does not list all {Expected} robots.";
}

/// <param name="Robots">In the layout's order, with null for a robot that does not answer.</param>
internal sealed record RobotStatuses(IReadOnlyList<RobotStatus?> Robots);

/// <param name="AnglesDeg">Alpha and beta, by the encoders.</param>
/// <param name="Moving">It has a track that is not over.</param>
internal sealed record RobotStatus(Vec2 AnglesDeg, bool Moving = false, bool AlphaCollided = false, bool BetaCollided = false)
{
    /// <summary>Where the driver can tell: how many robots reported a collision before this one did.</summary>
    public int? CollisionOrder { get; init; }

    public bool Collided => AlphaCollided || BetaCollided;
}

/// <summary>Stores a track in each of some robots. Nothing moves yet.</summary>
[Command("upload", CommandEffect.Moves)]
internal sealed record UploadTracks : DriverCommand<Refusals>
{
    public IReadOnlyList<Track> Tracks { get; init => field = value ?? []; } = [];

    public override string Summary() => Tracks.Count == 1 ? "1 track" : $"{Tracks.Count} tracks";
}

/// <summary>Starts the stored tracks together. If any robot refuses, all have been halted.</summary>
[Command("start", CommandEffect.Moves)]
internal sealed record StartTracks : DriverCommand<Refusals>;

/// <summary>The robots that did not do as they were told. An adapter need not list none.</summary>
internal sealed record Refusals
{
    public IReadOnlyList<Refusal> Refused { get; init => field = value ?? []; } = [];
}

/// <param name="Reason">Words to follow the robot's name: "refused its track".</param>
internal sealed record Refusal(string Id, string Reason);

/// <summary>Drops the tracks, as a halt does, and also erases the collision flags.</summary>
[Command("clear", CommandEffect.Sets)]
internal sealed record ClearFlags : DriverCommand<NoReply>;

/// <summary>Takes one camera frame.</summary>
[Command("spots", CommandEffect.Reads)]
internal sealed record ReadSpots : DriverCommand<CameraFrame>;

/// <summary>Takes one camera frame with the fiducials and one type of science fibre lit. The metrology fibres may stay lit.</summary>
/// <param name="FibreType"><c>BOSS</c>, <c>APOGEE</c>, or <c>science</c> for a robot's only one.</param>
[Command("scienceSpots", CommandEffect.Reads, Optional = true)]
internal sealed record ReadScienceSpots(string FibreType) : DriverCommand<CameraFrame>;
