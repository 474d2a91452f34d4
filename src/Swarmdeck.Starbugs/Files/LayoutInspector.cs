using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Starbugs.Files;

internal sealed class LayoutInspector : IFileInspector
{
    public object? TryDescribe(string path, Stream file)
    {
        try
        {
            var warnings = new List<string>();
            var layout = LayoutFile.Read(file, warnings);
            return new { format = "starbugLayout", layout.Bugs, warnings };
        }
        catch (InputException)
        {
            return null;
        }
    }
}
