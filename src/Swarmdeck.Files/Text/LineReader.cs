using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Hands out lines of bounded length, with any line ends, without allocating.</summary>
public sealed class LineReader(TextReader text)
{
    private char[] buffer = new char[1 << 16];
    private int start;
    private int end;

    /// <summary>Whether the last line ended in a carriage return, so that a line feed next is part of that ending.</summary>
    private bool afterReturn;

    // The run of lines with no data that the last one ended.
    private int idleLines;
    private long idleLength;

    /// <summary>Of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <param name="line">Good until the next call.</param>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            if (afterReturn && start < end)
            {
                if (buffer[start] == '\n')
                    start++;
                afterReturn = false;
            }

            line = buffer.AsSpan(start..end);
            var length = line.IndexOfAny('\r', '\n');
            if (length >= 0)
            {
                afterReturn = line[length] == '\r';
                line = line[..length];
                start += length + 1;
                Number++;
                CountIdle(line);
                return true;
            }

            if (Fill())
                continue;

            line = buffer.AsSpan(start..end);
            start = end;
            if (line.IsEmpty)
                return false;
            Number++;
            return true;
        }
    }

    /// <summary>A few megabytes of gzip can unpack to gigabytes of such lines, which no limit on rows would ever end.</summary>
    private void CountIdle(ReadOnlySpan<char> line)
    {
        if (line is [>= '0' and <= '9', ..] || !(TextSample.IsRule(line) || TextSample.IsComment(line)))
        {
            idleLines = 0;
            idleLength = 0;
            return;
        }

        idleLines++;
        idleLength += line.Length;
        if (idleLines > TableLimits.MaxIdleLines || idleLength > TableLimits.MaxIdleLength)
        {
            throw new InputTooLargeException(
                $"From line {Number - idleLines + 1} on there are only blank lines and comments, past the limit of "
                + $"{TableLimits.MaxIdleLines} such lines or {TableLimits.MaxIdleLength >> 20} MiB in a row.");
        }
    }

    private bool Fill()
    {
        var kept = end - start;
        if (kept >= TableLimits.MaxRowLength)
            throw new InputTooLargeException($"Line {Number + 1} is longer than the limit of {TableLimits.MaxRowLength} characters.");
        if (kept == buffer.Length)
            Array.Resize(ref buffer, 2 * kept);

        Array.Copy(buffer, start, buffer, 0, kept);
        start = 0;
        end = kept + text.Read(buffer.AsSpan(kept));
        return end > kept;
    }
}
