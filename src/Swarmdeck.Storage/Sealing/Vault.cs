using System.Security.Cryptography;
using System.Text;

namespace Swarmdeck.Storage.Sealing;

/// <summary>
/// Encrypts the secrets that the server must be able to read again, with AES-256-GCM. A stored one is <c>sealed:BASE64:PATH</c>: nonce,
/// tag and cipher text, and then where its key was kept, so that a backup can find the key and an error can name it.
/// </summary>
/// <param name="key">Null to store secrets as they are.</param>
/// <param name="earlier">Other keys that stored secrets may be under.</param>
public sealed class Vault(SecretKey? key, params IReadOnlyList<SecretKey> earlier)
{
    private const string Prefix = "sealed:";

    /// <summary>Put before a plain secret that begins as a sealed one does, or as this.</summary>
    private const string PlainPrefix = "plain:";

    private const int NonceBytes = 12;
    private const int TagBytes = 16;

    public static Vault None { get; } = new(null);

    public bool Encrypts => key is not null;

    /// <summary>Null for a secret that is not encrypted.</summary>
    internal static string? KeyPathOf(string stored) => stored.Split(':', 3) is ["sealed", _, var path] ? path : null;

    internal Vault With(IEnumerable<SecretKey> others) => new(key, [.. earlier, .. others]);

    internal string Seal(string secret)
    {
        if (key is null)
            return secret.Split(':') is ["sealed" or "plain", _, ..] ? PlainPrefix + secret : secret;

        var plain = Encoding.UTF8.GetBytes(secret);
        var whole = new byte[NonceBytes + TagBytes + plain.Length];
        var nonce = whole.AsSpan(0, NonceBytes);
        RandomNumberGenerator.Fill(nonce);
        using var cipher = new AesGcm(key.Bytes, TagBytes);
        cipher.Encrypt(nonce, plain, whole.AsSpan(NonceBytes + TagBytes), whole.AsSpan(NonceBytes, TagBytes));
        return $"{Prefix}{Convert.ToBase64String(whole)}:{key.Path}";
    }

    /// <summary>Null if none of these keys opens it.</summary>
    internal string? Open(string stored)
    {
        if (KeyPathOf(stored) is null)
            return stored.StartsWith(PlainPrefix, StringComparison.Ordinal) ? stored[PlainPrefix.Length..] : stored;
        return earlier.Prepend(key).OfType<SecretKey>().Select(one => Open(stored, one)).FirstOrDefault(secret => secret is not null);
    }

    /// <summary>A secret as this vault would store it. One that it cannot open stays as it is, for when its key comes back.</summary>
    internal string Reseal(string stored)
    {
        var isCurrent = KeyPathOf(stored) == key?.Path && (key is null || Open(stored, key) is not null);
        return !isCurrent && Open(stored) is { } secret ? Seal(secret) : stored;
    }

    private static string? Open(string stored, SecretKey key)
    {
        try
        {
            var whole = Convert.FromBase64String(stored.Split(':')[1]);
            var plain = new byte[Math.Max(0, whole.Length - NonceBytes - TagBytes)];
            using var cipher = new AesGcm(key.Bytes, TagBytes);
            cipher.Decrypt(whole.AsSpan(0, NonceBytes), whole.AsSpan(NonceBytes + TagBytes), whole.AsSpan(NonceBytes, TagBytes), plain);
            return Encoding.UTF8.GetString(plain);
        }
        catch (Exception error) when (error is CryptographicException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
