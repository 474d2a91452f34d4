using System.Text.Json;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Core.Kinds;

/// <summary>Tells <c>inspect</c> what one sort of file holds.</summary>
public interface IFileInspector
{
    /// <param name="opening">The start of the file, as text. It is nonsense where the file is not text.</param>
    Likeness LikenessOf(string opening);

    /// <exception cref="InputException">The file is of another sort, or wrong.</exception>
    Inspection Describe(string path, Stream file);

    /// <summary>The same for a file that comes with more. A sort that has no use for that refuses it.</summary>
    Inspection Describe(string path, Stream file, InspectionExtras extras) => extras.IsEmpty
        ? Describe(path, file)
        : throw new InputException("Only a fleet's site is inspected with further files or with settings.");
}

/// <summary>What is handed over with a file.</summary>
/// <param name="Paths">Of the files that go with it.</param>
/// <param name="Settings">Of the installation that it is meant for.</param>
public sealed record InspectionExtras(IReadOnlyList<string> Paths, JsonElement? Settings)
{
    public bool IsEmpty => Paths.Count == 0 && Settings is null;
}

/// <summary>How much a file looks like an inspector's sort. The likeliest are tried first.</summary>
public enum Likeness
{
    /// <summary>Nothing speaks for it, so its error would only mislead.</summary>
    Faint,

    /// <summary>Its error is the one to show, unless another reader succeeds.</summary>
    Possible,

    /// <summary>No less likely reader is tried after it.</summary>
    Likely,

    /// <summary>The file has a mark that tells it from other sorts of the same format.</summary>
    Certain,
}

/// <param name="Description">To be written as JSON, with a <c>format</c> and with the warnings.</param>
public sealed record Inspection(object Description, IReadOnlyList<string> Warnings);
