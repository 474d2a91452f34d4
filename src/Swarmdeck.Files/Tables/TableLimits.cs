namespace Swarmdeck.Files;

/// <summary>The sizes past which a table is refused.</summary>
public static class TableLimits
{
    /// <summary>Of a file, packed or unpacked, unless <c>TableOptions.MaxBytes</c> says less.</summary>
    public const long MaxBytes = 4L << 30;

    /// <summary>Of a workbook, which is held in memory, and of the unpacked text that its sheets share.</summary>
    public const long MaxWorkbookBytes = 256L << 20;

    /// <summary>One column of a Parquet row group is held at a time. Usual writers put about a million rows in a group.</summary>
    public const int MaxGroupRows = 1 << 24;

    /// <summary>Of one column of a Parquet row group, unpacked.</summary>
    public const long MaxGroupColumnBytes = 1L << 30;

    public const int MaxColumns = 4096;

    /// <summary>Sheets, extensions or tables in one file.</summary>
    public const int MaxTables = 1000;

    /// <summary>Characters in a line of text, or bytes in a binary row.</summary>
    public const int MaxRowLength = 1 << 20;

    /// <summary>Blank lines and comments in a row. A spreadsheet can write about a million.</summary>
    public const int MaxIdleLines = 4_000_000;

    /// <summary>The characters of those.</summary>
    public const int MaxIdleLength = 128 << 20;

    public const int MaxXmlDepth = 32;
}
