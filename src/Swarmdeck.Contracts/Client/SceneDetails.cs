namespace Swarmdeck.Contracts;

/// <summary>Reads a scene's details as a kind's own record. The client itself has only one method for each operation.</summary>
public static class SceneDetails
{
    /// <summary>Reads them in one pass, so a record that leaves out what it has no use for, such as a drawing, skips that cost.</summary>
    public static async Task<TDetails> GetSceneDetailsAsync<TDetails>(
        this SwarmdeckClient client, string id, CancellationToken cancellation = default) =>
        (await client.GetSceneAsAsync<SceneWith<TDetails>>(id, cancellation)).Details;

    private sealed record SceneWith<TDetails>(TDetails Details);
}
