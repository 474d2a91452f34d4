using System.Text;
using Swarmdeck.Core.Input;
using Swarmdeck.FocalPlane.Catalogues;

namespace Swarmdeck.FocalPlane.Tests.Catalogues;

internal static class CatalogueText
{
    public static Catalogue Read(string text, CatalogueOptions options = null) =>
        CatalogueReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), options ?? new());

    public static Catalogue Shared(string name, CatalogueOptions options = null)
    {
        using var file = File.OpenRead(Checkout.Shared($"data/sky/{name}"));
        return CatalogueReader.Read(file, options ?? new());
    }

    public static InputException Refusal(string text, CatalogueOptions options = null) =>
        Assert.Throws<InputException>(() => Read(text, options));

    public static CatalogueOptions Around(double raDeg, double decDeg) => new() { Ra = raDeg, Dec = decDeg, Cut = true };

    public static string Ids(Catalogue catalogue) => string.Join(' ', catalogue.Targets.Select(target => target.Id));
}
