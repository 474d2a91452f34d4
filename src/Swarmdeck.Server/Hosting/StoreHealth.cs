using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Hosting;

/// <summary>The one answer to whether changes can be stored, for health, metrics, paging and the answer to a Stop.</summary>
internal sealed class StoreHealth(Presence presence, Database database, DataFolder data, ServerSettings settings, TimeProvider time)
{
    /// <summary>A sound store has a halt well within this.</summary>
    private static readonly TimeSpan UsualWrite = TimeSpan.FromMilliseconds(200);

    /// <summary>With the usual write, it leaves the answer to a Stop inside a second.</summary>
    private static readonly TimeSpan LongestPing = TimeSpan.FromMilliseconds(500);

    /// <summary>For a database that answers, but has much else to write first.</summary>
    private static readonly TimeSpan LongestWrite = TimeSpan.FromSeconds(10);

    /// <summary>Of the data folder, as last measured.</summary>
    public DiskSpace Disk { get; private set; } = DiskSpace.Of(data.Root);

    /// <summary>Null while changes can be stored.</summary>
    public string? Trouble => presence.Outage ?? database.WriteTrouble ?? (IsSqlite && Disk.IsFull ? "Its disk is full." : null);

    public bool IsSqlite => settings.Database is null;

    public void MeasureDisk() => Disk = DiskSpace.Of(data.Root);

    /// <summary>Waits for a halt to be stored, but not for a database that is away, frozen or full.</summary>
    /// <exception cref="TimeoutException">It is in effect, and not stored.</exception>
    public async Task ConfirmHaltAsync(Task stored)
    {
        var began = time.GetTimestamp();
        await WithinAsync(stored, UsualWrite);
        if (!stored.IsCompleted && Trouble is null && (IsSqlite || await WithinAsync(database.PingAsync(), LongestPing)))
        {
            while (!stored.IsCompleted && Trouble is null && time.GetElapsedTime(began) < LongestWrite)
                await WithinAsync(stored, UsualWrite);
        }

        if (!stored.IsCompleted)
        {
            throw new TimeoutException(
                "The robots are halted, but the database does not answer or cannot be written. The halt is stored as soon as it can be.");
        }

        await stored;
    }

    private async Task<bool> WithinAsync(Task work, TimeSpan patience)
    {
        await work.WaitAsync(patience, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return work.IsCompletedSuccessfully;
    }
}

internal sealed record DiskSpace(long FreeBytes, long TotalBytes)
{
    /// <summary>About a night of several installations' recordings at their busiest.</summary>
    private const long LowBytes = 2L << 30;

    /// <summary>For a disk so small that it would always be low.</summary>
    private const double LowShare = 0.1;

    /// <summary>Less than one clip of a large plate.</summary>
    private const long FullBytes = 256 << 10;

    public bool IsLow => FreeBytes < Math.Min(LowBytes, LowShare * TotalBytes);

    /// <summary>Well clear of being low, so that a disk at the threshold does not call somebody again and again.</summary>
    public bool IsAmple => FreeBytes >= 1.25 * Math.Min(LowBytes, LowShare * TotalBytes);

    /// <summary>Some network file systems give no size at all.</summary>
    public bool IsFull => TotalBytes > 0 && FreeBytes < FullBytes;

    public static DiskSpace Of(string folder)
    {
        var drive = new DriveInfo(folder);
        return new DiskSpace(drive.AvailableFreeSpace, drive.TotalSize);
    }
}
