using System.Text;

namespace Swarmdeck.Server.Manual;

/// <summary>
/// The manual, by the paths that its files have in the repository. The written pages, their pictures and the examples are built into the
/// tool, and the reference is made from the declarations.
/// </summary>
internal static class ManualFiles
{
    public const string Contents = "README.md";

    /// <summary>As the project file names its resources.</summary>
    private const string Prefix = "manual/";

    private static readonly Dictionary<string, string> Resources = typeof(ManualFiles).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(name => name[Prefix.Length..].Replace('\\', '/'));

    private static readonly Dictionary<string, Lazy<string>> Reference = new()
    {
        ["docs/reference/tasks.md"] = new(KindReference.Tasks),
        ["docs/reference/settings.md"] = new(KindReference.Settings),
        ["docs/reference/alarms.md"] = new(AlarmReference.Write),
        ["docs/reference/remote-commands.md"] = new(RemoteReference.Write),
        ["docs/reference/command-line.md"] = new(CommandLineReference.Write),
    };

    public static IEnumerable<string> Pages => Resources.Keys.Concat(Reference.Keys).Where(IsPage).Order(StringComparer.Ordinal);

    public static bool IsPage(string path) => path.EndsWith(".md", StringComparison.Ordinal);

    /// <summary>Null if the manual has no such file.</summary>
    public static byte[]? Read(string path)
    {
        if (Reference.TryGetValue(path, out var page))
            return Encoding.UTF8.GetBytes(page.Value);
        if (!Resources.TryGetValue(path, out var name))
            return null;

        using var resource = typeof(ManualFiles).Assembly.GetManifestResourceStream(name)!;
        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return content;
    }
}
