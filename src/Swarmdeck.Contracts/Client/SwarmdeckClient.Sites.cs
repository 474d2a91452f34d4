namespace Swarmdeck.Contracts;

// A fleet's site, as it is edited on the map.
public sealed partial class SwarmdeckClient
{
    public Task<SiteDrawing> GetSiteAsync(string id, CancellationToken cancellation = default) =>
        GetAsync<SiteDrawing>($"installations/{id}/site", null, cancellation);

    /// <summary>The site as GeoJSON, in UTF-8.</summary>
    public Task<byte[]> ExportSiteAsync(string id, CancellationToken cancellation = default) =>
        DownloadAsync($"installations/{id}/site.geojson", null, cancellation);

    public Task<SiteEditResult> PreviewSiteEditAsync(string id, SiteEdit edit, CancellationToken cancellation = default) =>
        PostAsync<SiteEditResult>($"installations/{id}/site/previews", edit, cancellation);

    public Task<SiteEditResult> EditSiteAsync(string id, SiteEdit edit, CancellationToken cancellation = default) =>
        PostAsync<SiteEditResult>($"installations/{id}/site/edits", edit, cancellation);
}
