using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Stores;

/// <summary>The keys that protect cookies, which every server on the database shares. Data protection reads them synchronously.</summary>
public sealed class KeyStore(Database database)
{
    public IReadOnlyList<string> All()
    {
        using var context = database.Open();
        return [.. context.Keys.Select(row => row.Xml)];
    }

    public void Add(string xml)
    {
        using var context = database.Open();
        context.Add(new KeyRow { Xml = xml });
        context.SaveChanges();
    }
}
