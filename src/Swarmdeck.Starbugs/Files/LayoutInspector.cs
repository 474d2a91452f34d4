using System.Text.RegularExpressions;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Starbugs.Files;

internal sealed partial class LayoutInspector : IFileInspector
{
    public Likeness LikenessOf(string opening) => LayoutHeading().IsMatch(opening) ? Likeness.Possible : Likeness.Faint;

    public Inspection Describe(string path, Stream file)
    {
        var warnings = new List<string>();
        var layout = LayoutFile.Read(file, warnings);
        return new Inspection(new { format = "starbugLayout", layout.Bugs, warnings }, warnings);
    }

    /// <summary>A bug's id, or an x in millimetres, however the words are joined.</summary>
    [GeneratedRegex(@"bug[ _]?(id|no|number)|x[ _(\[]*mm", RegexOptions.IgnoreCase)]
    private static partial Regex LayoutHeading();
}
