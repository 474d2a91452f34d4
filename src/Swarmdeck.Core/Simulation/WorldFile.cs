using System.IO.MemoryMappedFiles;

namespace Swarmdeck.Core.Simulation;

/// <summary>
/// Keeps a simulator's truth in a memory-mapped file, so that simulated robots stay where they were when the process is killed.
/// A save is a copy in memory; the operating system does the writing.
/// </summary>
public sealed class WorldFile : IDisposable
{
    private const long Filled = 1;

    private readonly MemoryMappedFile file;
    private readonly MemoryMappedViewAccessor view;
    private readonly double[] numbers;

    /// <param name="path">The file; one of another size is started afresh.</param>
    /// <param name="numbers">The truth, which is overwritten here with the last save if there is one.</param>
    public WorldFile(string path, double[] numbers)
    {
        this.numbers = numbers;
        var size = sizeof(long) + sizeof(double) * numbers.Length;
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        if (!File.Exists(path) || new FileInfo(path).Length != size)
            File.WriteAllBytes(path, new byte[size]);

        file = MemoryMappedFile.CreateFromFile(path, FileMode.Open);
        view = file.CreateViewAccessor();
        if (view.ReadInt64(0) == Filled)
            view.ReadArray(sizeof(long), numbers, 0, numbers.Length);
    }

    public void Save()
    {
        view.WriteArray(sizeof(long), numbers, 0, numbers.Length);
        view.Write(0, Filled);
    }

    public void Dispose()
    {
        view.Dispose();
        file.Dispose();
    }
}
