using Microsoft.EntityFrameworkCore;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Sealing;

/// <summary>All the columns that a <see cref="Vault"/> guards.</summary>
public static class StoredSecrets
{
    /// <summary>Brings every secret under the vault's key. Gives the files of the keys that it lacks for that.</summary>
    public static async Task<List<string>> ResealAsync(Database database, Vault vault)
    {
        // SQLite would leave the old text in its free space and in its log.
        return await database.WriteAsync(async context =>
        {
            await context.Database.OpenConnectionAsync();
            await OnSqliteAsync(context, "PRAGMA secure_delete = ON");
            var paths = await ResealAsync(context, vault);
            if (await context.SaveChangesAsync() > 0)
                await OnSqliteAsync(context, "PRAGMA wal_checkpoint(TRUNCATE)");
            await OnSqliteAsync(context, "PRAGMA secure_delete = OFF");
            return paths;
        });
    }

    /// <summary>Changes the rows in a context, which the caller saves.</summary>
    internal static async Task<List<string>> ResealAsync(SwarmdeckContext context, Vault vault)
    {
        foreach (var row in await context.Keys.ToListAsync())
            row.Xml = vault.Reseal(row.Xml);

        foreach (var row in await context.Webhooks.ToListAsync())
        {
            row.Secret = vault.Reseal(row.Secret);
            row.Password = row.Password is null ? null : vault.Reseal(row.Password);
            row.Url = row.SettingsJson is null ? row.Url : vault.Reseal(row.Url);
        }

        return KeyPathsOf(context.Keys.Local.Select(row => row.Xml).Concat(context.Webhooks.Local.Select(row => row.Secret)), vault);
    }

    /// <summary>A webhook's columns are always sealed together, so one stands for all.</summary>
    internal static async Task<List<string>> SamplesAsync(SwarmdeckContext context) =>
        [.. await context.Keys.Select(row => row.Xml).ToListAsync(), .. await context.Webhooks.Select(row => row.Secret).ToListAsync()];

    /// <summary>Where the keys were kept of those secrets that a vault cannot open.</summary>
    internal static List<string> KeyPathsOf(IEnumerable<string> stored, Vault vault) =>
        [.. stored.Where(secret => vault.Open(secret) is null).Select(secret => Vault.KeyPathOf(secret)!).Distinct()];

    private static Task OnSqliteAsync(SwarmdeckContext context, string sql) =>
        context.Database.IsSqlite() ? context.Database.ExecuteSqlRawAsync(sql) : Task.CompletedTask;
}
