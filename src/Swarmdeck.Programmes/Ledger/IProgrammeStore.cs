using Swarmdeck.Contracts;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>
/// Where programmes are kept. A programme's targets are in blocks, each of one cell of the sky, so that a field reads and writes only a
/// few rows. A change is worked out from what was read, and is stored only if nothing else has changed the programme since.
/// </summary>
public interface IProgrammeStore
{
    /// <summary>One that is still being filled is found too.</summary>
    Task<Programme?> FindAsync(string id, CancellationToken cancellation);

    /// <param name="cells">Null for all.</param>
    Task<List<BlockSummary>> SummariesAsync(string id, IReadOnlyCollection<int>? cells, CancellationToken cancellation);

    /// <summary>The numbers of the blocks whose <see cref="StoredBlock.IdHashes"/> pass a test.</summary>
    /// <param name="cells">Null for all.</param>
    Task<List<long>> FindBlocksAsync(string id, IReadOnlyCollection<int>? cells, Func<byte[], bool> wanted, CancellationToken cancellation);

    /// <summary>The content of each, by its number.</summary>
    Task<Dictionary<long, byte[]>> BlocksAsync(IReadOnlyCollection<long> numbers, CancellationToken cancellation);

    /// <summary>Newest first.</summary>
    Task<List<ProgrammeExposure>> ExposuresAsync(string id, IReadOnlyCollection<int> numbers, CancellationToken cancellation);

    /// <summary>The fields of its tiling that have not been observed.</summary>
    Task<List<TileSummary>> TilesAsync(string id, CancellationToken cancellation);

    /// <summary>Null if there is no such tile.</summary>
    Task<List<string>?> TileTargetsAsync(string id, int tile, CancellationToken cancellation);

    Task ReplaceTilesAsync(
        string id, IReadOnlyList<(TileSummary Summary, IReadOnlyList<string> TargetIds)> tiles, CancellationToken cancellation);

    /// <summary>Gives it as stored, without its targets.</summary>
    Task<Field> AddFieldAsync(Field field, CancellationToken cancellation);

    /// <summary>False, with nothing stored, unless the stored programme is of the version before the update's.</summary>
    Task<bool> TryCommitAsync(ProgrammeUpdate update, CancellationToken cancellation);
}

/// <param name="Blocks">Those with the number 0 are new.</param>
public sealed record ProgrammeUpdate(Programme Programme, IReadOnlyList<StoredBlock> Blocks)
{
    public ProgrammeExposure? Exposure { get; init; }

    /// <summary>The tile that the exposure was of, if the tiling still has one of that number at that centre.</summary>
    public int? ObservedTile { get; init; }
}

/// <param name="IdHashes">Four bytes for each target, by which its block is found from its id.</param>
public sealed record StoredBlock(BlockSummary Summary, byte[] IdHashes, byte[] Content);

/// <summary>What can be known of a block without reading it. "Open" targets are those that are wanted, were the site no object.</summary>
public sealed record BlockSummary
{
    public long Number { get; init; }

    public int Cell { get; init; }

    /// <summary>Otherwise it has calibrators, and all its counts are 0.</summary>
    public bool IsScience { get; init; }

    /// <summary>Those that are not withdrawn.</summary>
    public int Targets { get; init; }

    public int Completed { get; init; }

    public int Open { get; init; }

    /// <summary>The exposures that the open targets still need by count.</summary>
    public int Visits { get; init; }

    /// <summary>The seconds that they still need.</summary>
    public double LackingS { get; init; }

    /// <summary>The sum of their weights.</summary>
    public double Worth { get; init; }

    /// <summary>The sum of the squares of their weights.</summary>
    public double WorthSquared { get; init; }

    /// <summary>Of their centroid.</summary>
    public double RaDeg { get; init; }

    public double DecDeg { get; init; }
}

/// <param name="Number">From 1.</param>
/// <param name="Worth">The sum of its targets' weights when it was planned.</param>
public sealed record TileSummary(int Number, double RaDeg, double DecDeg, double PositionAngleDeg, double Worth);
