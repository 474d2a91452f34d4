using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Files;

/// <summary>Gives the content of a file that another names, or null if there is none.</summary>
public delegate byte[]? FileSource(string name);

/// <summary>The files that come with a layout. It notes which are taken, so that the rest can be named.</summary>
/// <param name="given">Those that the user handed over, by name.</param>
/// <param name="others">Where else to look for a name.</param>
public sealed class SiteFiles(IReadOnlyDictionary<string, byte[]>? given, FileSource others)
{
    private readonly HashSet<string> taken = [];

    /// <summary>The names of the given files that have not been taken.</summary>
    public IEnumerable<string> Spare => given?.Keys.Where(name => !taken.Contains(name)) ?? [];

    /// <summary>A path's last part, whichever system it was written on.</summary>
    public static string NameIn(string path) => path[(path.LastIndexOfAny(['/', '\\']) + 1)..];

    public static string TextOf(byte[] content) => TextFile.ReadAll(new MemoryStream(content), SiteReader.MostBytes);

    /// <summary>Unpacks those that are gzip, as a large image must be to fit a request. All share one limit of size.</summary>
    public static Dictionary<string, byte[]> Unpacked(IReadOnlyDictionary<string, byte[]> files)
    {
        var unpacked = new Dictionary<string, byte[]>();
        foreach (var (name, content) in files)
        {
            using var whole = new MemoryStream();
            using var stream = ContentStream.Open(new MemoryStream(content), SiteReader.MostBytes);
            stream.CopyTo(whole);
            unpacked[name] = whole.ToArray();
            if (unpacked.Values.Sum(file => (long)file.Length) > SiteReader.MostBytes)
                throw new InputTooLargeException($"Unpacked, the layout's files are over {SiteReader.MostBytes >> 20} MB.");
        }
        return unpacked;
    }

    /// <summary>Null if there is no such file.</summary>
    public static byte[]? Load(string path)
    {
        var file = new FileInfo(path);
        if (!file.Exists)
            return null;
        if (file.Length > SiteReader.MostBytes)
            throw new InputTooLargeException($"{file.Name} is over {SiteReader.MostBytes >> 20} MB.");
        return File.ReadAllBytes(file.FullName);
    }

    /// <summary>Folders in the name do not count, nor does its letter case among the given files. Null if there is no such file.</summary>
    public byte[]? Take(string path)
    {
        var name = NameIn(path);
        var key = given?.ContainsKey(name) == true
            ? name
            : given?.Keys.FirstOrDefault(key => NameIn(key).Equals(name, StringComparison.OrdinalIgnoreCase));
        if (key is null)
            return others(name);

        taken.Add(key);
        return given![key];
    }

    /// <summary>The name of the one spare file that is of some sort; null if none or several are.</summary>
    public string? OnlySpare(Func<string, byte[], bool> isOfSort) =>
        Spare.Where(name => isOfSort(name, given![name])).Take(2).ToList() is [var only] ? only : null;
}
