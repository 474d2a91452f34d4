using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;

namespace Swarmdeck.Starbugs.Files;

internal sealed class LayoutInspector : IFileInspector
{
    public object? TryDescribe(string path, Stream file)
    {
        try
        {
            return new { format = "starbugLayout", LayoutFile.Read(file).Bugs };
        }
        catch (InputException)
        {
            return null;
        }
    }
}
