namespace Swarmdeck.Files;

/// <summary>Room for one whole column of a row group, in each type that has been met. All the columns share it in turn.</summary>
internal sealed class ParquetBuffers
{
    private readonly Dictionary<Type, Array> byType = [];
    private int[] levels = [];

    public Memory<T> Of<T>(int count)
    {
        if (byType.GetValueOrDefault(typeof(T)) is not T[] buffer || buffer.Length < count)
        {
            buffer = new T[count];
            byType[typeof(T)] = buffer;
        }

        return buffer.AsMemory(0, count);
    }

    public Memory<int> Levels(int count)
    {
        if (levels.Length < count)
            levels = new int[count];
        return levels.AsMemory(0, count);
    }
}
