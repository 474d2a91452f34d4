using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.SignIn;

/// <summary>Data protection reads its keys again each day, in the midst of a request. If that fails, the last ones read will do.</summary>
internal sealed class CookieKeys(KeyStore store, StoreHealth health) : IXmlRepository
{
    private volatile IReadOnlyList<string>? last;

    public IReadOnlyCollection<XElement> GetAllElements()
    {
        try
        {
            if (last is null || health.Trouble is null)
                last = store.All();
        }
        catch (Exception error) when (last is not null && Database.IsOutage(error))
        {
            // Whoever has a cookie must still be able to stop the robots.
        }

        return [.. last.Select(xml => XElement.Parse(xml))];
    }

    public void StoreElement(XElement element, string friendlyName) => store.Add(element.ToString(SaveOptions.DisableFormatting));
}
