using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Files;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Files;

internal sealed class ElementInspector : IFileInspector
{
    public object? TryDescribe(string path, Stream file)
    {
        ElementCatalogue catalogue;
        try
        {
            catalogue = ElementFile.Read(file);
        }
        catch (InputException) when (!Resembles(file))
        {
            return null;
        }

        var deep = catalogue.Objects.Where(set => new Sgp4(set).IsDeepSpace).Select(set => set.NoradId);
        return new { catalogue.Format, catalogue.Objects, DeepSpace = deep.ToList(), catalogue.Warnings };
    }

    private static bool Resembles(Stream file)
    {
        try
        {
            file.Position = 0;
            return ElementFile.Resembles(TextFile.ReadAll(file, ElementFile.MaxBytes));
        }
        catch (InputException)
        {
            return false;
        }
    }
}
