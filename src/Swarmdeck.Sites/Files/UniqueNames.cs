using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Sites.Model;

namespace Swarmdeck.Sites.Files;

/// <summary>Keeps names apart where a format lets its users repeat them.</summary>
/// <param name="what">What has them, in the plural.</param>
internal sealed class UniqueNames(string what, SiteNotes notes)
{
    private readonly Dictionary<string, int> uses = [];

    /// <summary>The name itself at its first use, and then NAME~2 and so on.</summary>
    public string For(string name, Vec2 planeM)
    {
        var unique = name;
        while (!uses.TryAdd(unique, 1))
            unique = $"{name}~{++uses[name]}";
        if (unique != name)
        {
            var where = notes.Levels.Describe(planeM);
            notes.Note($"Two {what} are named {Notes.Quote(name)}, so the one at {where} is {Notes.Quote(unique)}.", planeM);
        }
        return unique;
    }
}
