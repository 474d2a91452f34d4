using System.Data.Common;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Sealing;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Backups;

/// <param name="Stopped">
/// The installations of real robots that had open tasks. Those may have been done since, so a person must resume.
/// </param>
/// <param name="LackingKeys">The files of the keys that its secrets need, and that neither the backup nor the vault has.</param>
public sealed record Restored(DateTime MadeAt, long Rows, IReadOnlyList<string> Stopped, IReadOnlyList<string> LackingKeys);

/// <summary>Fills a database of either sort from a backup of either sort: wholly, or not at all.</summary>
/// <remarks>
/// Rows are filled by the names of their columns, so one that an older release's backup lacks takes the default that its migration gave it.
/// A migration that renames or reshapes must teach this class the old form too; ReleasedStoreTests fails until it has.
/// </remarks>
public static class Restore
{
    /// <param name="replace">Whether to delete what the database holds; otherwise it must be empty.</param>
    /// <param name="vault">For the restored secrets.</param>
    public static async Task<Restored> ReadAsync(Database database, Stream file, bool replace, Vault vault, CancellationToken cancellation)
    {
        await database.MigrateAsync(cancellation);
        await using var context = database.Open();
        await using var whole = await context.Database.BeginTransactionAsync(cancellation);
        var transaction = whole.GetDbTransaction();
        var tables = StoredTable.AllOf(context);
        foreach (var name in tables.Select(table => StoredTable.Quoted(table.Name)).Reverse())
        {
            if (await RunAsync(transaction, replace ? $"DELETE FROM {name}" : $"SELECT 1 FROM {name} LIMIT 1", cancellation) is not null)
                throw new InputException($"{database.Description} is not empty. To delete all that it holds, add --replace.");
        }

        try
        {
            var (head, rows) = await FillAsync(transaction, tables, file, cancellation);
            if (context.Database.IsNpgsql())
                await AdvanceCountersAsync(transaction, tables, cancellation);
            await SkipLostEventsAsync(context, database.Time, cancellation);

            var keys = (head.Keys ?? []).OfType<string>().Select(text => new SecretKey(text, path: ""));
            var lacking = await StoredSecrets.ResealAsync(context, vault.With(keys));
            var restored = new Restored(head.MadeAt, rows, await StopRealWorkAsync(context, cancellation), lacking);
            await whole.CommitAsync(cancellation);
            return restored;
        }
        catch (Exception error) when (error is JsonException or InvalidDataException || (error is DbException && !Database.IsOutage(error)))
        {
            throw new InputException($"The file is damaged or is no backup, so nothing was restored: {error.Message}");
        }
    }

    private static async Task<(BackupFile.Head Head, long Rows)> FillAsync(
        DbTransaction transaction, List<StoredTable> tables, Stream file, CancellationToken cancellation)
    {
        BackupFile.Head? head = null;
        TableFiller? filler = null;
        long rows = 0;
        long? promised = null;
        await foreach (var line in BackupFile.LinesAsync(file, cancellation))
        {
            if (head is null)
            {
                head = line.Deserialize<BackupFile.Head>(
                    BackupFile.Json) is { Format: BackupFile.Format, Version: BackupFile.Version } known
                    ? known
                    : throw new InputException($"The file is not a Swarmdeck backup of version {BackupFile.Version}.");
            }
            else if (line.ValueKind == JsonValueKind.Array && filler is not null)
            {
                await filler.AddAsync(line, cancellation);
                rows++;
            }
            else
            {
                await (filler?.FlushAsync(cancellation) ?? Task.CompletedTask);
                var mark = line.Deserialize<BackupFile.Mark>(BackupFile.Json) ?? throw new JsonException("A line is null.");
                filler = mark.Rows is null ? FillerFor(mark, transaction, tables) : null;
                promised = mark.Rows;
            }
        }

        return head is not null && promised == rows
            ? (head, rows)
            : throw new InputException("The backup is cut short, so nothing was restored.");
    }

    private static TableFiller FillerFor(BackupFile.Mark mark, DbTransaction transaction, List<StoredTable> tables)
    {
        var table = tables.Find(table => table.Name == mark.Table) ?? throw Unknown($"table '{mark.Table}'");
        var columns = (mark.Columns ?? []).Select(name =>
            table.Columns.FirstOrDefault(column => column.Name == name) ?? throw Unknown($"column '{name}' of {table.Name}")).ToList();
        return columns.Count > 0 && columns.Distinct().Count() == columns.Count
            ? new TableFiller(transaction, table, columns)
            : throw new InputException($"The backup must name each column of {table.Name} once.");

        static InputException Unknown(string what) =>
            new($"The backup has a {what}, which this Swarmdeck lacks. Restore it with the one that made it.");
    }

    /// <summary>SQLite notices the numbers that were inserted; PostgreSQL must be told.</summary>
    private static async Task AdvanceCountersAsync(DbTransaction transaction, List<StoredTable> tables, CancellationToken cancellation)
    {
        foreach (var (table, column) in tables.SelectMany(table =>
            table.Columns.Where(column => column.IsCounter).Select(column => (table.Name, column.Name))))
        {
            var quoted = StoredTable.Quoted(table);
            var sequence = $"pg_get_serial_sequence('{StoredTable.Quoted(table)}', '{column}')";
            await RunAsync(transaction,
                $"SELECT setval({sequence}, GREATEST(MAX({StoredTable.Quoted(column)}), nextval({sequence}))) FROM {quoted}", cancellation);
        }
    }

    /// <summary>
    /// Clients may hold cursors of events that came after the backup. Were those numbers used again, such a cursor would look sound, so
    /// new events are numbered from the Unix time in milliseconds, which no count of earlier ones has reached.
    /// </summary>
    private static async Task SkipLostEventsAsync(SwarmdeckContext context, TimeProvider time, CancellationToken cancellation)
    {
        var newest = await context.Events.MaxAsync(row => (long?)row.Number, cancellation) ?? 0;
        var last = Math.Max(newest, time.GetUtcNow().ToUnixTimeMilliseconds());
        FormattableString postgres = $"""SELECT setval(pg_get_serial_sequence('"Events"', 'Number'), {last})""";
        FormattableString sqlite =
            $"DELETE FROM sqlite_sequence WHERE name = 'Events'; INSERT INTO sqlite_sequence VALUES ('Events', {last})";
        await context.Database.ExecuteSqlAsync(context.Database.IsNpgsql() ? postgres : sqlite, cancellation);
    }

    private static async Task<List<string>> StopRealWorkAsync(SwarmdeckContext context, CancellationToken cancellation)
    {
        var busy = await context.Installations
            .Where(row => context.Tasks.Any(task => task.InstallationId == row.Id && task.FinishedAt == null)).ToListAsync(cancellation);
        var real = busy.FindAll(row => JsonColumn.Read<InstallationSpec>(row.SpecJson).Driver?.Type != DriverSpec.Simulator);
        real.ForEach(row => row.SwitchesJson = JsonColumn.Write(JsonColumn.Read<Switches>(row.SwitchesJson) with { Stopped = true }));
        await context.SaveChangesAsync(cancellation);
        return real.ConvertAll(row => row.Id);
    }

    private static async Task<object?> RunAsync(DbTransaction transaction, string sql, CancellationToken cancellation)
    {
        await using var command = transaction.Connection!.CreateCommand();
        command.CommandText = sql;
        command.Transaction = transaction;
        command.CommandTimeout = 0;
        return await command.ExecuteScalarAsync(cancellation);
    }
}
