using Swarmdeck.Core.Kinds;
using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Files;

internal sealed class ElementInspector : IFileInspector
{
    public Likeness LikenessOf(string opening) => ElementFile.Resembles(opening) ? Likeness.Likely : Likeness.Faint;

    public Inspection Describe(string path, Stream file)
    {
        var catalogue = ElementFile.Read(file);
        var deepSpace = catalogue.Objects.Where(set => new Sgp4(set).IsDeepSpace).Select(set => set.NoradId).ToList();
        return new Inspection(new { catalogue.Format, catalogue.Objects, deepSpace, catalogue.Warnings }, catalogue.Warnings);
    }
}
