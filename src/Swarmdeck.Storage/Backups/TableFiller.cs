using System.Data.Common;
using System.Runtime.InteropServices;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Storage.Backups;

/// <summary>Inserts a backup's rows into one table, many to a statement where that saves trips to a server.</summary>
internal sealed class TableFiller(DbTransaction transaction, StoredTable table, IReadOnlyList<StoredColumn> columns)
{
    private const int MostBytes = 4 << 20;

    private readonly int mostRows = transaction is SqliteTransaction ? 1 : 200;
    private readonly List<object?[]> waiting = [];
    private long waitingBytes;

    public async Task AddAsync(JsonElement row, CancellationToken cancellation)
    {
        if (row.GetArrayLength() != columns.Count)
            throw new InputException($"A row of {table.Name} has {row.GetArrayLength()} values for {columns.Count} columns.");
        waiting.Add([.. row.EnumerateArray().Zip(columns, ValueOf)]);
        waitingBytes += JsonMarshal.GetRawUtf8Value(row).Length;
        if (waiting.Count == mostRows || waitingBytes > MostBytes)
            await FlushAsync(cancellation);
    }

    public async Task FlushAsync(CancellationToken cancellation)
    {
        if (waiting.Count == 0)
            return;
        await using var insert = transaction.Connection!.CreateCommand();
        var rows = waiting.Select(row => $"({string.Join(", ", row.Zip(columns, (value, column) => Bind(insert, column, value)))})");
        insert.CommandText = $"INSERT INTO {StoredTable.Quoted(table.Name)} ({StoredTable.List(columns)}) VALUES {string.Join(", ", rows)}";
        insert.Transaction = transaction;
        insert.CommandTimeout = 0;
        await insert.ExecuteNonQueryAsync(cancellation);
        waiting.Clear();
        waitingBytes = 0;
    }

    private static string Bind(DbCommand insert, StoredColumn column, object? value)
    {
        var name = $"@p{insert.Parameters.Count}";
        insert.Parameters.Add(column.Parameter(insert, name, value));
        return name;
    }

    private object? ValueOf(JsonElement cell, StoredColumn column)
    {
        var value = cell.ValueKind == JsonValueKind.Null ? null : cell.Deserialize(column.Type, BackupFile.Json);
        if (value is double.NaN || (value is null && !column.IsNullable))
            throw new InputException($"A row of {table.Name} has no value for {column.Name}.");
        return value;
    }
}
