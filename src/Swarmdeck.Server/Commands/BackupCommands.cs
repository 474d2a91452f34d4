using System.CommandLine;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.Nodes;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Backups;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Commands;

internal static class BackupCommands
{
    private static readonly Argument<string> BackupPath =
        new("FILE") { Description = "The backup. It holds secrets: keep it as safe as the database." };
    private static readonly Option<bool> Replace =
        new("--replace") { Description = "Delete all that the store holds, in place of needing it empty." };

    private static readonly Option<bool> WithoutKey =
        new("--without-key") { Description = "Leave out the key of the encrypted secrets. Restore then needs it in --key-file." };

    public static Command CreateBackup()
    {
        var command = new Command("backup", "Writes the whole store to one file, even while servers run.")
        {
            BackupPath, Setting.Data, Setting.Database, Setting.KeyFile, WithoutKey,
        };
        command.SetAction((parsed, cancellation) => OnStoreAsync(parsed, database => BackUpAsync(parsed, database, cancellation)));
        return command;
    }

    public static Command CreateRestore()
    {
        var command = new Command("restore", "Fills a store from a backup, whether that was made of SQLite or of PostgreSQL.")
        {
            BackupPath, Setting.Data, Setting.Database, Setting.KeyFile, Replace,
        };
        command.SetAction((parsed, cancellation) => OnStoreAsync(parsed, database => RestoreAsync(parsed, database, cancellation)));
        return command;
    }

    private static string SqlitePath(ParseResult parsed) => DataFolder.StoreIn(Setting.Data.In(parsed));

    private static async Task<int> OnStoreAsync(ParseResult parsed, Func<Database, Task> work)
    {
        var address = Setting.Database.In(parsed) is { } connection
            ? DatabaseAddress.Postgres(connection) : DatabaseAddress.Sqlite(SqlitePath(parsed));
        using var database = new Database(address, TimeProvider.System);
        try
        {
            await work(database);
            return CommandLine.Success;
        }
        catch (Exception error) when (Database.IsOutage(error))
        {
            throw new InputException($"Cannot use {database.Description}: {error.GetBaseException().Message}");
        }
    }

    /// <summary>An earlier backup of the same name is replaced only by a whole new one.</summary>
    private static async Task BackUpAsync(ParseResult parsed, Database database, CancellationToken cancellation)
    {
        if (Setting.Database.In(parsed) is null && !File.Exists(SqlitePath(parsed)))
            throw new InputException($"There is no store at {SqlitePath(parsed)}. Name the server's --data or --database.");

        var path = parsed.GetRequiredValue(BackupPath);
        if (Path.GetFullPath(path) == SqlitePath(parsed))
            throw new InputException("FILE is the backup to write, not the store itself.");
        var draft = $"{path}.{Guid.NewGuid():N}.part";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        await using var file = new FileStream(draft, options);
        try
        {
            var (rows, lackingKeys) = await Backup.WriteAsync(database, file, KeysOf(parsed), cancellation);
            file.Flush(flushToDisk: true);
            file.Close();
            File.Move(draft, path, overwrite: true);
            Terminal.Say($"Wrote {rows} rows of {database.Description} to {path}.");
            Terminal.Warn(lackingKeys.Select(key =>
                $"Its cookie keys and webhook secrets need the key in {key}, which is not in the backup. Keep that too."));
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Null if they are to be left out.</summary>
    private static List<SecretKey>? KeysOf(ParseResult parsed)
    {
        var named = Setting.KeyFile.In(parsed) is { } path ? SecretKey.Read(path) : null;
        var own = SecretKey.Find(DataFolder.KeyIn(Setting.Data.In(parsed)));
        return parsed.GetValue(WithoutKey) ? null : [.. new[] { named, own }.OfType<SecretKey>()];
    }

    private static async Task RestoreAsync(ParseResult parsed, Database database, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(parsed.GetRequiredValue(BackupPath));
        using var data = Setting.Database.In(parsed) is null || Setting.Data.In(parsed) is not null
            ? new DataFolder(Setting.Data.In(parsed)) : null;
        await database.MigrateAsync(cancellation);
        var nodes = new NodeStore(database);
        await new SilentNodeFinder(TimeProvider.System).ExpelAllAsync(nodes, _ => true, cancellation);
        if ((await nodes.CensusAsync(cancellation)).Nodes is [var running, ..])
            throw new InputException($"{running.Name} is using {database.Description}. Stop every server on it first.");

        // PostgreSQL may be for a cluster, so unless a key is named its secrets are left for the first server to encrypt.
        var vault = KeySetup.VaultOf(Setting.KeyFile.In(parsed), data, clustered: Setting.Database.In(parsed) is not null);
        var restored = await Restore.ReadAsync(database, file, parsed.GetValue(Replace), vault, cancellation);
        foreach (var id in await new InstallationStore(database).IdsAsync(cancellation))
            data?.Forget(id);
        Terminal.Say($"Restored {restored.Rows} rows, as they were at {restored.MadeAt:u}, to {database.Description}.");
        Terminal.Warn(restored.LackingKeys.Select(key =>
            $"Its cookie keys and webhook secrets need the key that was in {key}. Give that to the server with --key-file."));
        foreach (var id in restored.Stopped)
            Terminal.Say($"{id} is stopped, because its open tasks may have been done since. Look at them, then resume it.");
    }
}
