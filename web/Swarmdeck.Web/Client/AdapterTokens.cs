using Swarmdeck.Contracts;

namespace Swarmdeck.Web.Client;

/// <summary>The adapters' tokens that this page has had issued. The server keeps only their hashes, so a reload forgets them.</summary>
public sealed class AdapterTokens(SwarmdeckClient api)
{
    private readonly Dictionary<string, string> issued = [];

    public string? Of(string installationId) => issued.GetValueOrDefault(installationId);

    public async Task IssueAsync(string installationId) => issued[installationId] = (await api.IssueDriverTokenAsync(installationId)).Token;
}
