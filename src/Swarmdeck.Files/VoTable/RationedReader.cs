namespace Swarmdeck.Files;

/// <summary>Limits how much text the XML parser may take, and so hold, between one row and the next.</summary>
internal sealed class RationedReader(TextReader text) : TextReader
{
    private const int Ration = 16 << 20;

    private int taken;
    private bool begun;

    public void Renew() => taken = 0;

    public override int Read(char[] buffer, int index, int count)
    {
        // XML allows nothing before its declaration, but editors and scripts leave blank lines there.
        while (!begun && char.IsWhiteSpace((char)text.Peek()))
            text.Read();
        begun = true;

        var read = text.Read(buffer, index, count);
        taken += read;
        if (taken > Ration)
            throw ContentStream.TooLarge(Ration, "The VOTable's heading, or one of its rows,");
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            text.Dispose();
        base.Dispose(disposing);
    }
}
