using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Swarmdeck.Core.Drivers;

/// <summary>A whole camera frame, valid until the driver's next one.</summary>
/// <param name="Bytes">Its 16-bit counts, row by row.</param>
public sealed record CameraImage(int Width, int Height, ReadOnlyMemory<byte> Bytes)
{
    public ReadOnlySpan<ushort> Pixels => MemoryMarshal.Cast<byte, ushort>(Bytes.Span);
}

/// <summary>A reply that may bring a whole frame, which the remote-driver protocol sends in binary beside it.</summary>
public abstract record ReplyWithImage
{
    [JsonIgnore]
    public CameraImage? Image { get; init; }
}
