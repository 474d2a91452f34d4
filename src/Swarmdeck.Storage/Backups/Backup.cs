using System.Buffers;
using System.Data;
using System.Data.Common;
using System.IO.Compression;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Storage.Backups;

/// <summary>Copies every table as it was at one instant, while servers go on writing.</summary>
public static class Backup
{
    /// <summary>Gives the number of rows.</summary>
    public static async Task<long> WriteAsync(Database database, Stream file, CancellationToken cancellation)
    {
        await using var context = database.Open();
        if (!(await context.Database.GetAppliedMigrationsAsync(cancellation)).SequenceEqual(context.Database.GetMigrations()))
        {
            throw new InputException(
                $"{database.Description} is empty or of another version. Back it up with the Swarmdeck that last ran on it.");
        }

        await context.Database.OpenConnectionAsync(cancellation);
        var connection = context.Database.GetDbConnection();
        await using var snapshot = connection is SqliteConnection sqlite
            ? sqlite.BeginTransaction(deferred: true)
            : await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead, cancellation);
        await using var packed = new BufferedStream(new GZipStream(file, CompressionLevel.Fastest, leaveOpen: true), 1 << 16);
        var line = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(line);

        var rows = 0L;
        await WriteLineAsync(new BackupFile.Head(BackupFile.Format, BackupFile.Version, database.UtcNow));
        foreach (var table in StoredTable.AllOf(context))
        {
            await WriteLineAsync(new BackupFile.Mark(table.Name, [.. table.Columns.Select(column => column.Name)]));
            await using var select = Select(connection, snapshot, table);
            await using var reader = await select.ExecuteReaderAsync(cancellation);
            for (; await reader.ReadAsync(cancellation); rows++)
                await WriteLineAsync(table.Columns.Select((column, position) => column.Read(reader, position)));
        }

        await WriteLineAsync(new BackupFile.Mark(Rows: rows));
        return rows;

        async ValueTask WriteLineAsync<T>(T value)
        {
            line.ResetWrittenCount();
            json.Reset();
            JsonSerializer.Serialize(json, value, BackupFile.Json);
            line.Write("\n"u8);
            await packed.WriteAsync(line.WrittenMemory, cancellation);
        }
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
