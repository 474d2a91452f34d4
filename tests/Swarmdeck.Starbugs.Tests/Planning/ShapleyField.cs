using Swarmdeck.Contracts;
using Swarmdeck.FocalPlane.Astrometry;
using Swarmdeck.FocalPlane.Catalogues;
using Swarmdeck.Starbugs.Files;
using Swarmdeck.Starbugs.Planning;

namespace Swarmdeck.Starbugs.Tests.Planning;

/// <summary>The core of the Shapley Supercluster on one of TAIPAN's real layouts.</summary>
internal static class ShapleyField
{
    public static AssignmentRequest Request(string skyFolder, int bugs)
    {
        using var homes = File.OpenRead(Path.Combine(skyFolder, "layout", $"homes-{bugs}.csv"));
        using var galaxies = File.OpenRead(Path.Combine(skyFolder, "targets", "shapley-6deg.csv"));
        var targets = CatalogueReader.Read(galaxies, new CatalogueOptions()).Targets;
        return new AssignmentRequest(LayoutFile.Read(homes), PlateProjection.Gnomonic(202, -31.5, new TelescopeOptics()).Project(targets));
    }
}
