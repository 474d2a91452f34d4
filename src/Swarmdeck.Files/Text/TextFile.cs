namespace Swarmdeck.Files;

/// <summary>Reads whole text files.</summary>
public static class TextFile
{
    public static string ReadAll(Stream stream, long maxBytes)
    {
        using var reader = new StreamReader(ContentStream.Open(stream, maxBytes));
        return reader.ReadToEnd();
    }
}
