using System.Text.Json.Serialization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Drivers;
using Swarmdeck.FocalPlane.Metrology;

namespace Swarmdeck.FocalPlane.Drivers;

/// <summary>Asks for the camera's views of the calibration grid.</summary>
[Command("gridViews", CommandEffect.Reads)]
public sealed record ReadGridViews : DriverCommand<GridViews>;

public sealed record GridViews
{
    /// <summary>A reply that lists none fails the calibration. It is no fault of the link, which a task would wait out for ever.</summary>
    public IReadOnlyList<GridView> Views { get; init => field = value ?? []; } = [];
}

/// <summary>Takes a frame with every light off, from a camera that sends whole frames. It is asked for at start-up.</summary>
[Command("darkFrame", CommandEffect.Reads, Optional = true)]
public sealed record ReadDarkFrame : DriverCommand<CameraFrame>;

/// <summary>One camera frame: either whole, or as its spots, unlabelled and in no order.</summary>
public record CameraFrame : ReplyWithImage
{
    [JsonIgnore]
    public bool IsLost => Spots is null && Image is null;

    /// <summary>A driver in this process gives them in a buffer that is valid until its next frame.</summary>
    [JsonIgnore]
    public ReadOnlyMemory<Spot>? Spots { get; init; }

    /// <summary>
    /// Unlabelled, with (0, 0) at the centre of the first pixel; absent if the frame was lost, or is sent whole.
    /// </summary>
    /// <remarks>This is how <see cref="Spots"/> travel between an adapter and the server.</remarks>
    public IReadOnlyList<Vec2>? SpotsPx
    {
        get => Spots?.ToArray().Select(spot => spot.AtPx).ToList();
        init => Spots = value?.Select(px => new Spot(px.X, px.Y, Flux: 1)).ToArray().AsMemory();
    }
}
