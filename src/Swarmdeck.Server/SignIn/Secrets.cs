using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Swarmdeck.Server.SignIn;

internal static class Secrets
{
    public static string New() => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(32));

    /// <summary>Secrets are stored and compared as hashes, so neither the store nor the time of a comparison gives one away.</summary>
    public static string Hash(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
