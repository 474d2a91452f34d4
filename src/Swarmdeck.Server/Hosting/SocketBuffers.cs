using System.Buffers;
using Microsoft.AspNetCore.Connections;

namespace Swarmdeck.Server.Hosting;

/// <summary>The buffers of every connection. Kestrel's own are 4 KB, so that one camera frame of 58 MB takes 14,000 reads.</summary>
internal sealed class SocketBuffers : MemoryPool<byte>, IMemoryPoolFactory<byte>
{
    /// <summary>Eight times fewer reads. A connection holds a buffer only while it has bytes in hand.</summary>
    private const int BlockBytes = 32 << 10;

    public override int MaxBufferSize => BlockBytes;

    public MemoryPool<byte> Create(MemoryPoolOptions? options = null) => this;

    public override IMemoryOwner<byte> Rent(int minBufferSize = -1) => Shared.Rent(Math.Max(minBufferSize, BlockBytes));

    protected override void Dispose(bool disposing)
    {
        // The shared pool lasts as long as the process.
    }
}
