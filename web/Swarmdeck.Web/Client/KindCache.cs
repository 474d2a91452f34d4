using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>The kinds that the server knows. They do not change while it runs, so they are asked for once.</summary>
public sealed class KindCache(SwarmdeckClient api)
{
    private readonly Dictionary<string, KindForms> forms = [];
    private Task<Page<KindInfo>>? asked;

    public async Task<KindForms> FormsOfAsync(string kind) =>
        forms.GetValueOrDefault(kind) ?? (forms[kind] = await api.GetKindFormsAsync(kind));

    public async Task<IReadOnlyList<KindInfo>> ListAsync()
    {
        if (asked is null or { IsFaulted: true })
            asked = api.ListKindsAsync();
        return (await asked).Items;
    }
}
