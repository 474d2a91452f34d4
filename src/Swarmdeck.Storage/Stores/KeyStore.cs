using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Sealing;

namespace Swarmdeck.Storage.Stores;

/// <summary>The keys that protect cookies, which every server on the database shares. Data protection reads them synchronously.</summary>
public sealed class KeyStore(Database database, Vault vault)
{
    /// <summary>Without those that the vault cannot open, whose cookies then need a new sign-in.</summary>
    public IReadOnlyList<string> All()
    {
        using var context = database.Open();
        return [.. context.Keys.Select(row => row.Xml).AsEnumerable().Select(vault.Open).OfType<string>()];
    }

    public void Add(string xml)
    {
        using var context = database.Open();
        context.Add(new KeyRow { Xml = vault.Seal(xml) });
        context.SaveChanges();
    }
}
