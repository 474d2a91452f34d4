using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Server;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Fleet.Model;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>Where the broker is and how to sign in to it, from settings that have been checked.</summary>
internal sealed class BrokerAddress
{
    /// <summary>
    /// Only variables set aside for this can be named, so that an installation cannot send the server's other secrets to a broker.
    /// </summary>
    private const string SecretPrefix = "SWARMDECK_MQTT_";

    private const int PlainPort = 1883;
    private const int TlsPort = 8883;
    private const int LongestHostName = 253;

    /// <summary>The longest that MQTT 3.1.1 has every broker take.</summary>
    private const int LongestClientId = 23;

    /// <summary>For a reply, and between signs of life: about how long a dead link goes unnoticed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Vda5050Settings settings;
    private readonly X509Certificate2Collection authorities = [];
    private readonly string host;
    private readonly int port;

    public BrokerAddress(Vda5050Settings settings)
    {
        this.settings = settings;
        host = settings.Host ?? IPAddress.Loopback.ToString();
        port = settings.Port ?? (settings.Tls ? TlsPort : PlainPort);

        Require.InRange(port, 1, IPEndPoint.MaxPort, "settings.vda5050.port");
        Require.Text(host, LongestHostName, "settings.vda5050.host");
        if (!RobotRules.IsId(settings.InterfaceName))
            throw new InputException("settings.vda5050.interfaceName must be letters and digits.");
        if (settings.TopicPrefix is { } prefix && (prefix.AsSpan().ContainsAny("+#\0") || prefix.EndsWith('/')))
            throw new InputException("settings.vda5050.topicPrefix may hold no + or #, and may not end with a slash.");
        RequireSetAside(settings.PasswordVariable, "passwordVariable");
        RequireSetAside(settings.ClientKeyVariable, "clientKeyVariable");
        if ((settings.ClientCertificate is null) != (settings.ClientKeyVariable is null))
            throw new InputException("Give settings.vda5050.clientCertificate and clientKeyVariable together.");
        if (settings.ClientCertificate is { } own && !(settings.Tls && TryImport(own, [])))
            throw new InputException("settings.vda5050.clientCertificate must be a certificate in PEM, and needs tls.");
        if (settings.ClientCertificate?.Contains("PRIVATE KEY", StringComparison.Ordinal) == true)
            throw new InputException("settings.vda5050.clientCertificate holds a key, which every user could read. Take that out.");
        if (IsEmbedded && (settings.Tls || settings.Username is not null))
            throw new InputException("settings.vda5050.tls and username are for an outside broker. Give its host too.");
        if (settings.CaCertificate is { } pem && !(settings.Tls && TryImport(pem, authorities)))
            throw new InputException("settings.vda5050.caCertificate must be a certificate in PEM, and needs tls.");
    }

    public bool IsEmbedded => settings.Host is null;

    public override string ToString() => $"{host}:{port}";

    /// <summary>It has no sign-in, so it listens on loopback alone.</summary>
    public MqttServer CreateEmbeddedBroker()
    {
        var options = new MqttServerOptionsBuilder()
            .WithDefaultEndpoint()
            .WithDefaultEndpointPort(port)
            .WithDefaultEndpointBoundIPAddress(IPAddress.Loopback)
            .WithDefaultEndpointBoundIPV6Address(IPAddress.None);
        return new MqttServerFactory().CreateMqttServer(options.Build());
    }

    public MqttClientOptions ClientOptions()
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(host, port)
            .WithProtocolVersion(MqttProtocolVersion.V311)
            .WithClientId($"swarmdeck-{Guid.NewGuid():N}"[..LongestClientId])
            .WithTimeout(Patience)
            .WithKeepAlivePeriod(Patience);
        if (settings.Username is not null)
            options.WithCredentials(settings.Username, settings.PasswordVariable is { } variable ? SecretIn(variable) : null);
        if (settings.Tls)
            options.WithTlsOptions(ConfigureTls);
        return options.Build();
    }

    private static void RequireSetAside(string? variable, string key)
    {
        if (variable?.StartsWith(SecretPrefix, StringComparison.Ordinal) == false)
            throw new InputException($"settings.vda5050.{key} must name an environment variable that begins with {SecretPrefix}.");
    }

    private static string SecretIn(string variable) =>
        Environment.GetEnvironmentVariable(variable) ?? throw new IOException($"{variable} is not set");

    private static bool TryImport(string pem, X509Certificate2Collection certificates)
    {
        try
        {
            certificates.ImportFromPem(pem);
            return certificates.Count > 0;
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    private void ConfigureTls(MqttClientTlsOptionsBuilder tls)
    {
        tls.UseTls().WithTargetHost(host).WithRevocationMode(X509RevocationMode.NoCheck);
        if (authorities.Count > 0)
            tls.WithTrustChain(authorities);
        if (settings.ClientKeyVariable is { } variable)
            tls.WithClientCertificates([OwnCertificate(variable)]);
    }

    private X509Certificate2 OwnCertificate(string keyVariable)
    {
        try
        {
            // Windows can use a key for TLS only if it came in through PKCS 12.
            using var withKey = X509Certificate2.CreateFromPem(settings.ClientCertificate, SecretIn(keyVariable));
            return X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), password: null);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new IOException($"{keyVariable} does not hold the client certificate's key, in PEM and without a password");
        }
    }
}
