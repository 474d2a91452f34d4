using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace Swarmdeck.Files;

/// <summary>One column of a Parquet file, and its cells in the rows of a group that are wanted.</summary>
internal abstract class ParquetColumn(DataField field)
{
    /// <summary>
    /// The library leaves about five times a page's size as garbage, and some writers make one page of a whole column. In a group this
    /// large, a background collection after each column takes a third off the peak of memory, and holds up no other thread.
    /// </summary>
    private const int LargeGroupRows = 500_000;

    public DataField Field { get; } = field;

    /// <summary>Null for a list, a structure or a type that no table of ours has a use for; such a column's cells are empty.</summary>
    public static ParquetColumn? Of(Field field) => field is not DataField { IsArray: false } data ? null : data.ClrType switch
    {
        var type when type == typeof(double) => new Numbers<double>(data),
        var type when type == typeof(float) => new Numbers<float>(data),
        var type when type == typeof(int) => new Numbers<int>(data),
        var type when type == typeof(uint) => new Numbers<uint>(data),
        var type when type == typeof(short) => new Numbers<short>(data),
        var type when type == typeof(ushort) => new Numbers<ushort>(data),
        var type when type == typeof(sbyte) => new Numbers<sbyte>(data),
        var type when type == typeof(byte) => new Numbers<byte>(data),
        var type when type == typeof(long) => new Cells<long>(data, (row, value) => row.AddWhole(value)),
        var type when type == typeof(ulong) => new Cells<ulong>(data, (row, value) => row.AddWhole(value)),
        var type when type == typeof(decimal) => new Cells<decimal>(data, AddDecimal),
        var type when type == typeof(bool) => new Cells<bool>(data, (row, value) => row.Add(value ? "true" : "false")),
        var type when type == typeof(DateTime) => new Cells<DateTime>(data, (row, value) => row.Add($"{value:s}")),
        var type when IsBytes(type) => new Cells<ReadOnlyMemory<byte>>(AsBytes(data), (row, value) => row.AddBytes(value.Span)),
        _ => null,
    };

    /// <summary>Every row's cell as a number, with NaN for null. False, with nothing read, for a column of any other type.</summary>
    public virtual bool TryReadNumbers(ParquetRowGroupReader group, Span<double> numbers, ParquetBuffers buffers) => false;

    /// <param name="wanted">The rows of the group to hold, in order.</param>
    public abstract void Load(ParquetRowGroupReader group, List<int> wanted, ParquetBuffers buffers);

    /// <param name="index">Among the rows that were wanted.</param>
    public abstract void AddTo(Row row, int index);

    private static bool IsBytes(Type type) =>
        type == typeof(string) || type == typeof(ReadOnlyMemory<char>) || type == typeof(byte[]) || type == typeof(ReadOnlyMemory<byte>);

    /// <summary>The library makes an array of every cell of text, wanted or not, and one of bytes is half the size.</summary>
    private static DataField AsBytes(DataField text) =>
        new ParquetSchema(new DataField(text.Name, typeof(byte[]), isNullable: text.MaxDefinitionLevel > 0)).DataFields[0];

    /// <summary>A long identifier that is stored as a decimal keeps its digits.</summary>
    private static void AddDecimal(Row row, decimal value)
    {
        if (decimal.IsInteger(value))
            row.AddWhole((Int128)value);
        else
            row.Add(double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));
    }

    private class Cells<T>(DataField field, Action<Row, T> add) : ParquetColumn(field)
        where T : struct
    {
        private readonly List<T?> cells = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Load(ParquetRowGroupReader group, List<int> wanted, ParquetBuffers buffers)
        {
            var stored = Read(group, buffers, out var levels);
            var passed = 0;
            var nulls = 0;
            cells.Clear();
            foreach (var row in wanted)
            {
                nulls += levels.IsEmpty ? 0 : levels[passed..row].Count(0);
                passed = row;
                cells.Add(levels.IsEmpty || levels[row] > 0 ? stored[row - nulls] : null);
            }

            // The cells of text in the other rows can now be collected.
            if (RuntimeHelpers.IsReferenceOrContainsReferences<T>())
                stored.Clear();
        }

        public override void AddTo(Row row, int index)
        {
            if (cells[index] is { } value)
                add(row, value);
            else
                row.Add(double.NaN);
        }

        /// <summary>Parquet stores only the values that are not null.</summary>
        /// <param name="levels">By row, 0 for a null; empty for a column that can have none.</param>
        protected Span<T> Read(ParquetRowGroupReader group, ParquetBuffers buffers, out Span<int> levels)
        {
            var rows = (int)group.RowCount;
            var stored = buffers.Of<T>(rows);
            var defined = Field.MaxDefinitionLevel > 0 ? buffers.Levels(rows) : (Memory<int>?)null;
            group.ReadRawAsync(Field, stored, defined, null, CancellationToken.None).AsTask().GetAwaiter().GetResult();
            if (rows >= LargeGroupRows)
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
            levels = defined.GetValueOrDefault().Span;
            return stored.Span;
        }
    }

    private sealed class Numbers<T>(DataField field) : Cells<T>(field, (row, value) => row.Add(double.CreateTruncating(value)))
        where T : struct, INumberBase<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override bool TryReadNumbers(ParquetRowGroupReader group, Span<double> numbers, ParquetBuffers buffers)
        {
            var stored = Read(group, buffers, out var levels);
            var next = 0;
            for (var row = 0; row < numbers.Length; row++)
                numbers[row] = levels.IsEmpty || levels[row] > 0 ? double.CreateTruncating(stored[next++]) : double.NaN;
            return true;
        }
    }
}
