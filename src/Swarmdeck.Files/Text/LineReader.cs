using Swarmdeck.Core.Input;

namespace Swarmdeck.Files;

/// <summary>Hands out lines of bounded length, with any line ends, without allocating.</summary>
public sealed class LineReader(TextReader text)
{
    private char[] _buffer = new char[1 << 16];
    private int _start;
    private int _end;
    private bool _afterReturn;

    /// <summary>Of the line last read, from 1.</summary>
    public long Number { get; private set; }

    /// <param name="line">Good until the next call.</param>
    public bool Next(out ReadOnlySpan<char> line)
    {
        while (true)
        {
            if (_afterReturn && _start < _end)
            {
                _start += _buffer[_start] == '\n' ? 1 : 0;
                _afterReturn = false;
            }

            line = _buffer.AsSpan(_start.._end);
            if (line.IndexOfAny('\r', '\n') is >= 0 and var length)
            {
                _afterReturn = line[length] == '\r';
                line = line[..length];
                _start += length + 1;
                Number++;
                return true;
            }

            if (Fill())
                continue;

            line = _buffer.AsSpan(_start.._end);
            _start = _end;
            Number += line.IsEmpty ? 0 : 1;
            return !line.IsEmpty;
        }
    }

    private bool Fill()
    {
        var kept = _end - _start;
        if (kept >= TableLimits.MaxRowLength)
            throw new InputTooLargeException($"Line {Number + 1} is longer than the limit of {TableLimits.MaxRowLength} characters.");
        if (kept == _buffer.Length)
            Array.Resize(ref _buffer, 2 * kept);

        Array.Copy(_buffer, _start, _buffer, 0, kept);
        (_start, _end) = (0, kept + text.Read(_buffer.AsSpan(kept)));
        return _end > kept;
    }
}
