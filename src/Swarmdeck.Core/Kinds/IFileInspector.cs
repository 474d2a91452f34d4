namespace Swarmdeck.Core.Kinds;

/// <summary>Tells <c>inspect</c> what one sort of file holds.</summary>
public interface IFileInspector
{
    /// <summary>Something to write as JSON, with a <c>format</c>; null if the file is of another sort.</summary>
    /// <exception cref="Input.InputException">The file is plainly of this sort, and wrong.</exception>
    object? TryDescribe(string path, Stream file);
}
