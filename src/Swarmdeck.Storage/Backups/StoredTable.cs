using System.Data.Common;
using System.Reflection;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage.Backups;

/// <summary>A table as the model describes it, which is all that backup and restore know of it.</summary>
internal sealed record StoredTable(string Name, IReadOnlyList<StoredColumn> Columns)
{
    /// <summary>Every table but the transient ones, each after those that it refers to.</summary>
    public static List<StoredTable> AllOf(SwarmdeckContext context)
    {
        var waiting = context.Model.GetRelationalModel().Tables
            .Where(table => !table.EntityTypeMappings.Any(mapping => mapping.TypeBase.ClrType.IsAssignableTo(typeof(ITransientRow))))
            .ToList();
        var ordered = new List<StoredTable>();
        while (waiting.Count > 0)
        {
            var next = waiting.First(table =>
                table.ForeignKeyConstraints.All(key => key.PrincipalTable == table || !waiting.Contains(key.PrincipalTable)));
            waiting.Remove(next);
            ordered.Add(new StoredTable(next.Name, [.. next.Columns.Select(column => new StoredColumn(column))]));
        }

        return ordered;
    }

    /// <summary>Names come only from the model, never from a file.</summary>
    public static string Quoted(string name) => $"\"{name}\"";

    public static string List(IEnumerable<StoredColumn> columns) => string.Join(", ", columns.Select(column => Quoted(column.Name)));
}

/// <summary>Carries a column's values in the model's own types, which are the same for both databases.</summary>
internal sealed class StoredColumn
{
    private readonly RelationalTypeMapping mapping;
    private readonly Func<DbDataReader, int, object> read;

    public StoredColumn(IColumn column)
    {
        var property = column.PropertyMappings[0].Property;
        Name = column.Name;
        mapping = property.GetRelationalTypeMapping();
        IsNullable = column.IsNullable;
        IsKey = property.IsPrimaryKey();
        Type = Nullable.GetUnderlyingType(property.ClrType) ?? property.ClrType;
        IsCounter = IsKey && property.ValueGenerated == ValueGenerated.OnAdd && (Type == typeof(long) || Type == typeof(int));
        read = typeof(StoredColumn).GetMethod(nameof(ReadAs), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(mapping.Converter?.ProviderClrType ?? Type).CreateDelegate<Func<DbDataReader, int, object>>();
    }

    public string Name { get; }

    public Type Type { get; }

    public bool IsNullable { get; }

    public bool IsKey { get; }

    /// <summary>Whether the database numbers new rows in it.</summary>
    public bool IsCounter { get; }

    public object? Read(DbDataReader reader, int position)
    {
        if (reader.IsDBNull(position))
            return null;

        var value = read(reader, position);
        return mapping.Converter is { } converter ? converter.ConvertFromProvider(value) : value;
    }

    public DbParameter Parameter(DbCommand command, string name, object? value) =>
        mapping.CreateParameter(command, name, value, IsNullable);

    private static object ReadAs<T>(DbDataReader reader, int position) => reader.GetFieldValue<T>(position)!;
}
