using System.Text;

namespace Swarmdeck.Files;

/// <summary>Reads bytes that are not UTF-8 as Windows-1252, however far into a file the first one comes, and says so once.</summary>
internal sealed class WesternFallback(Notes notes) : DecoderFallback
{
    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private bool told;

    // The longest broken UTF-8 sequence.
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private string Decode(byte[] bytes)
    {
        if (!told)
            notes.Add("The file is not all UTF-8; the rest was read as Windows-1252. If names look wrong, choose the encoding.");
        told = true;
        return Western.GetString(bytes);
    }

    private sealed class Buffer(WesternFallback owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            text = owner.Decode(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            if (next == 0)
                return false;
            next--;
            return true;
        }
    }
}
