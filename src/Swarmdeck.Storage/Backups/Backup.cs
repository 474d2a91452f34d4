using System.Buffers;
using System.Data;
using System.Data.Common;
using System.IO.Compression;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Sealing;

namespace Swarmdeck.Storage.Backups;

/// <param name="LackingKeys">The files of the keys that its secrets need, and that it does not hold.</param>
public sealed record BackedUp(long Rows, IReadOnlyList<string> LackingKeys);

/// <summary>Copies every table as it was at one instant, while servers go on writing.</summary>
public static class Backup
{
    /// <param name="keys">
    /// To try on the store's secrets, as are the files that those name; each that opens one goes in the backup. Null leaves all out.
    /// </param>
    public static async Task<BackedUp> WriteAsync(
        Database database, Stream file, IReadOnlyList<SecretKey>? keys, CancellationToken cancellation)
    {
        await using var context = database.Open();
        if (!(await context.Database.GetAppliedMigrationsAsync(cancellation)).SequenceEqual(context.Database.GetMigrations()))
        {
            throw new InputException(
                $"{database.Description} is empty or of another version. Back it up with the Swarmdeck that last ran on it.");
        }

        var secrets = await StoredSecrets.SamplesAsync(context);
        var held = keys is null ? [] : KeysOf(secrets, keys);
        await context.Database.OpenConnectionAsync(cancellation);
        var connection = context.Database.GetDbConnection();
        await using var snapshot = connection is SqliteConnection sqlite
            ? sqlite.BeginTransaction(deferred: true)
            : await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead, cancellation);
        await using var packed = new BufferedStream(new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true), 1 << 16);
        var line = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(line);

        var rows = 0L;
        await WriteLineAsync(
            new BackupFile.Head(BackupFile.Format, BackupFile.Version, database.UtcNow, [.. held.Select(key => key.Text)]));
        foreach (var table in StoredTable.AllOf(context))
        {
            await WriteLineAsync(new BackupFile.Mark(table.Name, [.. table.Columns.Select(column => column.Name)]));
            await using var select = Select(connection, snapshot, table);
            await using var reader = await select.ExecuteReaderAsync(cancellation);
            for (; await reader.ReadAsync(cancellation); rows++)
                await WriteLineAsync(table.Columns.Select((column, position) => column.Read(reader, position)));
        }

        await WriteLineAsync(new BackupFile.Mark(Rows: rows));
        return new BackedUp(rows, StoredSecrets.KeyPathsOf(secrets, new Vault(null, held)));

        async ValueTask WriteLineAsync<T>(T value)
        {
            line.ResetWrittenCount();
            json.Reset();
            JsonSerializer.Serialize(json, value, BackupFile.Json);
            line.Write("\n"u8);
            await packed.WriteAsync(line.WrittenMemory, cancellation);
        }
    }

    /// <summary>A file is taken only if it opens a secret, so a path in the database can bring nothing else into a backup.</summary>
    private static List<SecretKey> KeysOf(List<string> secrets, IReadOnlyList<SecretKey> given)
    {
        var named = StoredSecrets.KeyPathsOf(secrets, Vault.None).Select(SecretKey.Find).OfType<SecretKey>();
        var encrypted = secrets.FindAll(secret => Vault.KeyPathOf(secret) is not null);
        return given.Concat(named).DistinctBy(key => key.Text)
            .Where(key => encrypted.Exists(secret => new Vault(key).Open(secret) is not null))
            .ToList();
    }

    private static DbCommand Select(DbConnection connection, DbTransaction snapshot, StoredTable table)
    {
        var select = connection.CreateCommand();
        select.Transaction = snapshot;
        select.CommandTimeout = 0;
        select.CommandText = $"SELECT {StoredTable.List(table.Columns)} FROM {StoredTable.Quoted(table.Name)} "
            + $"ORDER BY {StoredTable.List(table.Columns.Where(column => column.IsKey))}";
        return select;
    }
}
