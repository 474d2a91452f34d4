using System.Runtime.CompilerServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>The ways of reading a store that all who use it share.</summary>
internal static class ProgrammeStoreExtensions
{
    /// <summary>At most 20 MB, and mostly far less.</summary>
    private const int BlocksPerRead = 200;

    public static async Task<Programme> RequireAsync(this IProgrammeStore store, string id, CancellationToken cancellation) =>
        await store.FindAsync(id, cancellation) ?? throw new NotFoundException("programme", id);

    /// <summary>Reads a few at a time, in the order given.</summary>
    public static async IAsyncEnumerable<Block> ReadAsync(
        this IProgrammeStore store, IEnumerable<long> numbers, [EnumeratorCancellation] CancellationToken cancellation)
    {
        foreach (var some in numbers.Chunk(BlocksPerRead))
        {
            var contents = await store.BlocksAsync(some, cancellation);
            foreach (var number in some.Where(contents.ContainsKey))
                yield return new Block(number, BlockCodec.Read(contents[number]));
        }
    }

    /// <summary>Every block that has one of some targets, and rarely one that has not.</summary>
    /// <param name="cells">Where to look; null for everywhere.</param>
    public static async Task<IAsyncEnumerable<Block>> HoldingAsync(
        this IProgrammeStore store, string id, IEnumerable<string> targetIds, List<int>? cells, CancellationToken cancellation)
    {
        var hashes = targetIds.Select(Block.HashOf).ToHashSet();
        return store.ReadAsync(await store.FindBlocksAsync(id, cells, held => Block.MayHold(held, hashes), cancellation), cancellation);
    }
}
