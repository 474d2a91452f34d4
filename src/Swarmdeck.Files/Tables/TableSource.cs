using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>One file format: its tables in order, and the rows of the current one.</summary>
internal abstract class TableSource : IDisposable
{
    public abstract string Format { get; }

    /// <summary>What the format calls the place of a row.</summary>
    public virtual string RowWord => "row";

    /// <summary>Whether a file may hold more than one table.</summary>
    public virtual bool HasSheets => true;

    public string? TableName { get; protected set; }

    public int TableNumber { get; protected set; }

    public IReadOnlyList<TableColumn> Columns
    {
        get;
        protected set
        {
            if (value.Count > TableLimits.MaxColumns)
                throw TooManyColumns();
            field = value;
        }
    } = [];

    /// <summary>So far, by the sieve of <see cref="Narrow"/>.</summary>
    public long RowsSiftedOut { get; protected set; }

    public DecimalMark Mark { get; protected set; }

    public static InputTooLargeException TooManyColumns() => new($"The table has more than the limit of {TableLimits.MaxColumns} columns.");

    /// <summary>A value that the file gives beside its table, by a name in any case.</summary>
    public virtual string? Keyword(string name) => null;

    /// <summary>Only a format that stores its columns apart gains by this.</summary>
    public virtual void Narrow(TableInterest interest)
    {
    }

    public abstract bool NextTable();

    public abstract bool NextRow(Row row);

    public virtual void Dispose()
    {
    }
}
