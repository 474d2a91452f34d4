using System.Reflection;
using Swarmdeck.Cluster;
using Swarmdeck.Contracts;
using Swarmdeck.Programmes.Tiling;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;
using Swarmdeck.Storage;

namespace Swarmdeck.Server.Nodes;

/// <summary>This process, as the system page and the other nodes see it.</summary>
internal sealed class LocalNode(
    Installations installations, Presence presence, Callers callers, Limits limits, Database database, StoreHealth store,
    ServerSettings settings, TimeProvider time) : ILocalNode
{
    private const double BytesPerMb = 1 << 20;
    private static readonly TimeSpan ShortestCpuSpan = TimeSpan.FromSeconds(2);
    private static readonly string? Version =
        typeof(LocalNode).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+')[0];

    private CpuReading cpu = new(time.GetTimestamp(), Environment.CpuUsage.TotalTime, null);

    public Task<bool> AdoptAsync(string installationId) => installations.AdoptAsync(installationId);

    public Task ReloadAccessAsync() => callers.ReloadAsync();

    public SystemStatus Report()
    {
        var self = presence.Self;
        var node = new NodeStatus(self.Name, self.StartedAt)
        {
            Answers = true,
            Version = Version,
            MemoryMb = Math.Round(Environment.WorkingSet / BytesPerMb),
            CpuPercent = CpuPercent(),
            DiskFreeMb = Math.Round(store.Disk.FreeBytes / BytesPerMb),
            Viewers = limits.Viewers,
        };
        var health = installations.AllHeld.Select(host => new InstallationHealth(host.Describe(withRobots: false))
        {
            Node = self.Name,
            Epoch = host.Room.Lease.Epoch,
            Loop = host.Room.Clock.Meter.Read(),
            Unstored = host.Outbox.Backlog,
        });
        var trouble = store.Trouble;
        var service = new Subsystem("Database", trouble is null, trouble ?? database.Description);
        return new SystemStatus(self.Name, settings.Cluster is not null, [service], [node], [.. health], settings.RetentionDays);
    }

    public Installation? Describe(string installationId) => installations.FindHeld(installationId)?.Describe(withRobots: true);

    public async Task<Frame?> NextFrameAsync(string installationId, long seenSequence, CancellationToken cancellation)
    {
        if (installations.Find(installationId) is not { Closing.IsCancellationRequested: false } host)
            return null;
        using var over = CancellationTokenSource.CreateLinkedTokenSource(cancellation, host.Closing);
        try
        {
            return await host.Room.View.NextAsync(seenSequence, over.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    public byte[] RunJob(string jobName, byte[] input, CancellationToken cancellation)
    {
        using var span = Telemetry.Traces.StartActivity($"plan {jobName}");
        Telemetry.Jobs.Add(1, new KeyValuePair<string, object?>("job", jobName));
        var jobs = settings.Kinds.SelectMany(kind => kind.Jobs).Concat(TilingJobs.Of(settings.Kinds));
        return jobs.Single(job => job.Name == jobName).Run(input, cancellation);
    }

    private double? CpuPercent()
    {
        var last = cpu;
        var span = time.GetElapsedTime(last.Timestamp);
        if (span < ShortestCpuSpan)
            return last.Percent;

        var used = Environment.CpuUsage.TotalTime;
        var percent = Math.Round(100 * ((used - last.Used) / span));
        cpu = new CpuReading(time.GetTimestamp(), used, percent);
        return percent;
    }

    private sealed record CpuReading(long Timestamp, TimeSpan Used, double? Percent);
}
