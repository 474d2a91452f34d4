namespace Swarmdeck.Files;

/// <summary>Limits how much text the XML parser may take, and so hold, between one row and the next.</summary>
internal sealed class RationedReader(TextReader text) : TextReader
{
    private const int Ration = 16 << 20;

    private int _taken;
    private bool _begun;

    public void Renew() => _taken = 0;

    public override int Read(char[] buffer, int index, int count)
    {
        // XML allows nothing before its declaration, but editors and scripts leave blank lines there.
        while (!_begun && char.IsWhiteSpace((char)text.Peek()))
            text.Read();
        _begun = true;

        var read = text.Read(buffer, index, count);
        return (_taken += read) <= Ration ? read : throw ContentStream.TooLarge(Ration, "The VOTable's heading, or one of its rows,");
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            text.Dispose();
        base.Dispose(disposing);
    }
}
