using System.Buffers.Binary;
using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.Programmes.Geometry;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>Some targets of one cell of the sky, which are stored together: all of science, or all calibrators.</summary>
/// <param name="Number">0 until it is stored.</param>
internal sealed record Block(long Number, List<Entry> Entries)
{
    /// <summary>About 100 kB, which an exposure that credits one of them must write again.</summary>
    public const int MostEntries = 2000;

    public const double CellDeg = 2;

    /// <summary>Stored blocks are filed by its cells, so it can never change.</summary>
    public static SkyGrid Grid { get; } = new(CellDeg);

    /// <summary>FNV-1a, which is the same in every process.</summary>
    public static uint HashOf(string id)
    {
        var hash = 2166136261;
        foreach (var letter in id)
            hash = (hash ^ letter) * 16777619;
        return hash;
    }

    /// <summary>Whether a block may have any of some ids. Rarely it has only another with the same hash.</summary>
    public static bool MayHold(byte[] idHashes, HashSet<uint> wanted)
    {
        for (var at = 0; at < idHashes.Length; at += sizeof(uint))
        {
            if (wanted.Contains(BinaryPrimitives.ReadUInt32LittleEndian(idHashes.AsSpan(at))))
                return true;
        }

        return false;
    }

    /// <summary>
    /// In a crowded cell the most wanted come first, each block spread over the whole cell, so a field need read only those.
    /// </summary>
    public static IEnumerable<Block> Pack(IEnumerable<Entry> entries, Programme programme) =>
        from entry in entries
        group entry by (Cell: Grid.CellOf(entry.Target.RaDeg, entry.Target.DecDeg), entry.IsScience) into alike
        orderby alike.Key.Cell
        from some in alike.OrderByDescending(one => one.WeightIn(programme)).ThenBy(one => HashOf(one.Target.Id)).Chunk(MostEntries)
        select new Block(0, [.. some]);

    public StoredBlock ToStored(Programme programme)
    {
        var hashes = new byte[sizeof(uint) * Entries.Count];
        foreach (var (index, entry) in Entries.Index())
            BinaryPrimitives.WriteUInt32LittleEndian(hashes.AsSpan(sizeof(uint) * index), HashOf(entry.Target.Id));
        return new StoredBlock(Summarise(programme), hashes, BlockCodec.Write(Entries));
    }

    private BlockSummary Summarise(Programme programme)
    {
        var anywhere = programme with { Reach = null };
        var open = Entries.FindAll(entry => entry.IsWantedIn(anywhere));
        var weights = open.ConvertAll(entry => entry.WeightIn(programme));
        var first = Entries[0].Target;
        var directions = open.Select(entry => entry.Target).DefaultIfEmpty(first).Select(one => SkyVector.Towards(one.RaDeg, one.DecDeg));
        var (raDeg, decDeg) = directions.Aggregate((sum, one) => sum + one).Angles;
        return new BlockSummary
        {
            Number = Number,
            Cell = Grid.CellOf(first.RaDeg, first.DecDeg),
            IsScience = Entries[0].IsScience,
            Targets = Entries.Count(entry => entry.IsScience && (entry.IsCompleted || !entry.IsWithdrawn)),
            Completed = Entries.Count(entry => entry.IsScience && entry.IsCompleted),
            Open = open.Count,
            Visits = open.Sum(entry => Math.Max(1, entry.NeededExposures - entry.Exposures)),
            LackingS = open.Sum(entry => entry.LackingS),
            Worth = weights.Sum(),
            WorthSquared = weights.Sum(weight => weight * weight),
            RaDeg = raDeg,
            DecDeg = decDeg,
        };
    }
}
