using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>The kinds that the server knows. They do not change while it runs, so they are asked for once.</summary>
internal sealed class KindCache(SwarmdeckClient api)
{
    private Task<Page<KindInfo>>? asked;

    public async Task<IReadOnlyList<KindInfo>> ListAsync()
    {
        if (asked is null or { IsFaulted: true })
            asked = api.ListKindsAsync();
        return (await asked).Items;
    }
}
