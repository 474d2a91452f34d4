using System.Text.Json;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Control;

/// <summary>
/// Keeps a copy of a simulator's folder in the database, so that its robots are still there for another node or after a restore.
/// </summary>
/// <remarks>
/// Another node therefore finds them short of at most the last tenth of a second of motion, or more while the database is slow.
/// </remarks>
internal sealed class WorldCopy(InstallationStore store, string installationId, string folder, TimeProvider time) : IDisposable
{
    private const string Document = "simulator/world";

    /// <summary>A large world, or a slow database, makes copies rarer, so that other writes still get their turn.</summary>
    private const double PausePerWork = 3;

    private readonly SemaphoreSlim saving = new(1);
    private Dictionary<string, byte[]> saved = [];

    /// <param name="overwrite">Whether another node may have moved the robots since this folder was written.</param>
    public async Task RestoreAsync(bool overwrite)
    {
        if ((!overwrite && Directory.Exists(folder)) || await store.FindDocumentAsync(installationId, Document, default) is not { } copy)
        {
            if (overwrite)
                Remove();
            return;
        }

        Remove();
        Directory.CreateDirectory(folder);
        saved = JsonSerializer.Deserialize<Dictionary<string, byte[]>>(copy) ?? [];
        foreach (var (name, content) in saved)
            await File.WriteAllBytesAsync(Path.Combine(folder, Path.GetFileName(name)), content);
    }

    public async Task KeepAsync(TimeSpan period, CancellationToken closing)
    {
        while (true)
        {
            var began = time.GetTimestamp();
            await SaveAsync().WaitAsync(closing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var pauses = Math.Clamp(PausePerWork * (time.GetElapsedTime(began) / period), 1, 10);
            await Task.Delay(period * pauses, time, closing);
        }
    }

    public async Task SaveAsync()
    {
        await saving.WaitAsync();
        try
        {
            // The simulator writes as this reads, so only what reads the same twice is whole.
            var files = Read();
            var again = Read();
            for (var tries = 0; tries < 10 && !Same(files, again); tries++)
            {
                files = again;
                again = Read();
            }
            if (Same(files, saved) || !Same(files, again))
                return;
            await store.WriteDocumentAsync(installationId, Document, JsonSerializer.SerializeToUtf8Bytes(files));
            saved = files;
        }
        catch (IOException)
        {
            // A file was being made just then; the next copy has it.
        }
        finally
        {
            saving.Release();
        }
    }

    public void Remove()
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }

    public void Dispose() => saving.Dispose();

    private static bool Same(Dictionary<string, byte[]> some, Dictionary<string, byte[]> others) =>
        some.Count == others.Count
            && some.All(file => others.TryGetValue(file.Key, out var other) && other.AsSpan().SequenceEqual(file.Value));

    private static byte[] ContentOf(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        var content = new byte[file.Length];
        file.ReadExactly(content);
        return content;
    }

    private Dictionary<string, byte[]> Read() =>
        Directory.Exists(folder) ? Directory.GetFiles(folder).ToDictionary(path => Path.GetFileName(path), ContentOf) : saved;
}
