using System.Security.Cryptography;
using System.Text;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Storage.Sealing;

/// <summary>A key that is kept outside the database: any text that is long enough, in a file.</summary>
public sealed class SecretKey(string text, string path)
{
    private const int ShortestText = 32;
    private const int LargestFileBytes = 4096;
    private const int KeyBytes = 32;

    /// <summary>The file that it was read from.</summary>
    public string Path => path;

    internal string Text => text;

    internal byte[] Bytes { get; } =
        HKDF.DeriveKey(HashAlgorithmName.SHA256, Encoding.UTF8.GetBytes(text), KeyBytes, info: "Swarmdeck stored secrets"u8.ToArray());

    public static string NewText() => Convert.ToBase64String(RandomNumberGenerator.GetBytes(KeyBytes));

    /// <exception cref="InputException">The file is missing, or holds no key.</exception>
    public static SecretKey Read(string path)
    {
        var file = new FileInfo(path);
        if (!file.Exists)
            throw new InputException($"There is no key file {file.FullName}. Make one with: openssl rand -base64 32");

        // The length of a link is not that of its file, and secrets are often mounted through links.
        using var reader = file.OpenText();
        var letters = new char[LargestFileBytes];
        var text = new string(letters, 0, reader.ReadBlock(letters)).Trim();
        if (text.Length < ShortestText)
            throw new InputException($"{file.FullName} must hold a key of at least {ShortestText} characters.");
        return new SecretKey(text, file.FullName);
    }

    /// <summary>Null if there is no key there that this user may read.</summary>
    public static SecretKey? Find(string path)
    {
        try
        {
            return Read(path);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
