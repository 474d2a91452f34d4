using Swarmdeck.Storage;
using Swarmdeck.Storage.Sealing;

namespace Swarmdeck.Server.Hosting;

/// <summary>Chooses the key for stored secrets, and brings the store under it.</summary>
internal static partial class KeySetup
{
    /// <summary>
    /// The key that was named, or else the data folder's own. Nodes have different folders, so a cluster without a named key has none.
    /// </summary>
    public static Vault VaultOf(string? keyFile, DataFolder? data, bool clustered)
    {
        if (data is not null && keyFile is null && !clustered && !File.Exists(data.PathOf(DataFolder.KeyName)))
            data.WritePrivately(DataFolder.KeyName, SecretKey.NewText());

        List<SecretKey> own = data?.PathOf(DataFolder.KeyName) is { } path && File.Exists(path) ? [SecretKey.Read(path)] : [];
        if (keyFile is not null)
            return new Vault(SecretKey.Read(keyFile), own);
        return new Vault(clustered ? null : own.FirstOrDefault(), own);
    }

    /// <summary>A missing key is no reason to leave the robots without a server, so it is only warned of.</summary>
    public static async Task ResealAsync(Database database, Vault vault, ILogger logger)
    {
        foreach (var path in await StoredSecrets.ResealAsync(database, vault))
            LogLacking(logger, path);
        if (!vault.Encrypts)
            LogUnencrypted(logger);
    }

    [LoggerMessage(LogLevel.Warning, "Some cookie keys or webhook secrets need the key that was in {Path}. Name it with --key-file")]
    private static partial void LogLacking(ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, ServerWatch.Unencrypted)]
    private static partial void LogUnencrypted(ILogger logger);
}
