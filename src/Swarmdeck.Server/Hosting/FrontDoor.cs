using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.HttpOverrides;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Server.Hosting;

/// <summary>How clients reach the server: its addresses, its certificate, and the proxies that may speak for them.</summary>
internal static class FrontDoor
{
    private const int MostConnections = 10_000;

    public static void UseFrontDoor(this IWebHostBuilder web, ServerSettings settings) => web
        .UseUrls(settings.Cluster is { } cluster ? $"{settings.Urls};{cluster.PeerUrl}" : settings.Urls)
        .ConfigureServices(services => services.AddSingleton<IMemoryPoolFactory<byte>, SocketBuffers>())
        .ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
            if (settings.Certificates is [var own, ..] chain)
            {
                kestrel.ConfigureHttpsDefaults(https =>
                {
                    https.ServerCertificate = own;
                    https.ServerCertificateChain = [.. chain.Skip(1)];
                });
            }
        });

    /// <summary>Believes X-Forwarded-For, -Proto and -Host only from the proxies that were named.</summary>
    public static void UseProxies(this WebApplication app, ServerSettings settings)
    {
        if (settings.TrustedProxies.Count == 0)
            return;
        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders = ForwardedHeaders.XForwardedFor | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedHost,
            ForwardLimit = null,
        };
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        foreach (var network in settings.TrustedProxies)
            options.KnownIPNetworks.Add(network);
        app.UseForwardedHeaders(options);
    }

    /// <summary>The server's own certificate, with its key, and then the rest of its chain.</summary>
    /// <param name="path">PEM or PKCS #12.</param>
    /// <param name="keyPath">A PEM key that is not in the same file.</param>
    public static IReadOnlyList<X509Certificate2> ReadCertificates(string path, string? keyPath, string? password)
    {
        try
        {
            if (!File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal))
            {
                var all = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
                if (!all.Any(one => one.HasPrivateKey))
                    throw new CryptographicException("It holds no private key.");
                return [.. all.OrderByDescending(one => one.HasPrivateKey)];
            }

            using var own = password is null
                ? X509Certificate2.CreateFromPemFile(path, keyPath)
                : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(path);

            // Windows cannot serve with a key that was only read from PEM.
            return [X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null), .. chain.Skip(1)];
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"The certificate {path} cannot be read: {error.Message} Check --certificate-key and SWARMDECK_CERTIFICATE_PASSWORD.");
        }
    }
}
