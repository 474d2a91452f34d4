using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Protocol;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Live;

/// <summary>Makes room for a frame before it is written. Otherwise it leaves in pieces of 4 KB, each with a write of its own.</summary>
internal sealed class InOnePiece<TProtocol>(TProtocol inner) : IHubProtocol
    where TProtocol : IHubProtocol
{
    /// <summary>Larger buffers would be large objects, which only a full collection frees.</summary>
    private const int LargestBytes = 64 << 10;

    public string Name => inner.Name;

    public int Version => inner.Version;

    public TransferFormat TransferFormat => inner.TransferFormat;

    public void WriteMessage(HubMessage message, IBufferWriter<byte> output)
    {
        if (((message as StreamItemMessage)?.Item ?? (message as CompletionMessage)?.Result) is Frame frame)
            output.GetMemory(Math.Min(LargestBytes, 2 * frame.Data.Length));
        inner.WriteMessage(message, output);
    }

    public bool TryParseMessage(ref ReadOnlySequence<byte> input, IInvocationBinder binder, [NotNullWhen(true)] out HubMessage? message) =>
        inner.TryParseMessage(ref input, binder, out message);

    public ReadOnlyMemory<byte> GetMessageBytes(HubMessage message) => inner.GetMessageBytes(message);

    public bool IsVersionSupported(int version) => inner.IsVersionSupported(version);
}
