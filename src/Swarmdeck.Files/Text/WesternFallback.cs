using System.Text;

namespace Swarmdeck.Files;

/// <summary>Reads bytes that are not UTF-8 as Windows-1252, however far into a file the first one comes, and says so once.</summary>
internal sealed class WesternFallback(Notes notes) : DecoderFallback
{
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private bool _told;

    // The longest broken UTF-8 sequence.
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private string Decode(byte[] bytes)
    {
        if (!_told)
            notes.Add("The file is not all UTF-8; the rest was read as Windows-1252. If names look wrong, choose the encoding.");
        _told = true;
        return Western.GetString(bytes);
    }

    private sealed class Buffer(WesternFallback owner) : DecoderFallbackBuffer
    {
        private string _text = "";
        private int _next;

        public override int Remaining => _text.Length - _next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (_text, _next) = (owner.Decode(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? _text[_next++] : '\0';

        public override bool MovePrevious() => _next > 0 && --_next >= 0;
    }
}
