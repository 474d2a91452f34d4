using System.CommandLine;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using Swarmdeck.Core.Input;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Commands;

/// <summary>Turns the flags and the environment of <c>serve</c> into its settings.</summary>
internal static class ServeFlags
{
    private static readonly Setting Urls = new("--urls", "URL", $"Where to listen; {ServerSettings.DefaultUrls} by default.");
    private static readonly Option<bool> Demo = new("--demo") { Description = "Keep simulated robots at work on generated tasks." };
    private static readonly Setting Certificate = new("--certificate", "FILE", "A PEM or PKCS #12 certificate, for https addresses.");
    private static readonly Setting CertificateKey = new("--certificate-key", "FILE", "Its PEM key, if that is a file of its own.");
    private static readonly Setting Proxies =
        new("--trusted-proxies", "LIST", "Addresses or networks of reverse proxies, with commas between.");
    private static readonly Setting Retention =
        new("--retention-days", "DAYS", $"How long history is kept; {ServerSettings.DefaultRetentionDays} by default.");

    private static readonly Setting Recordings =
        new("--recordings-gb", "GB", $"The size past which the oldest recordings go; {ServerSettings.DefaultRecordingsGb} by default.");
    private static readonly Setting Viewers =
        new("--max-viewers", "N", $"The limit on hub connections; {ServerSettings.DefaultMostViewers} by default.");
    private static readonly Setting LogFormat = new("--log-format", "FORMAT", "text, or json on standard output.");
    private static readonly Setting Level = new("--log-level", "LEVEL", "debug, information, warning or error.");
    private static readonly Option<bool> Cluster =
        new("--cluster") { Description = "Share the work with other nodes. Needs --database and --redis." };
    private static readonly Setting Redis = new("--redis", "CONNECTION", "The Redis through which the nodes of a cluster find each other.");
    private static readonly Setting NodeAddress =
        new("--node-address", "HOST[:PORT]", "Where other nodes reach this one, on this port and the next; loopback by default.");

    private static readonly Setting NodeName = new("--node-name", "NAME", "What the system page and the logs call this node.");

    public static Option[] All =>
    [
        Urls, Setting.Data, Setting.Database, Setting.KeyFile, Demo, Certificate, CertificateKey, Proxies, Retention, Recordings, Viewers,
        LogFormat, Level, Cluster, Redis, NodeAddress, NodeName,
    ];

    public static ServerSettings Read(ParseResult parsed)
    {
        var urls = Urls.In(parsed) ?? ServerSettings.DefaultUrls;
        var cluster = ClusterOf(parsed);
        LogLevel[] levels = [LogLevel.Debug, LogLevel.Information, LogLevel.Warning, LogLevel.Error];
        return new ServerSettings
        {
            Urls = urls,
            Certificates = CertificatesOf(parsed, urls),
            TrustedProxies = [.. (Proxies.In(parsed) ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries).Select(NetworkOf)],
            DataFolder = Setting.Data.In(parsed),
            Database = Setting.Database.In(parsed),
            RetentionDays = Retention.NumberIn(parsed, 0.0001, 36500) ?? ServerSettings.DefaultRetentionDays,
            MostRecordingsGb = Recordings.NumberIn(parsed, 0.0001, 1e6) ?? ServerSettings.DefaultRecordingsGb,
            KeyFile = Setting.KeyFile.In(parsed),
            MostViewers = (int)(Viewers.NumberIn(parsed, 1, 9000) ?? ServerSettings.DefaultMostViewers),
            Cluster = cluster,
            NodeName = Require.Text(NodeName.In(parsed)
                ?? $"{Environment.MachineName}{(cluster is null ? "" : $":{cluster.Silo.Endpoint.Port}")}", 100, NodeName.Name),
            JsonLogs = Spelling.Pick("log format", LogFormat.In(parsed) ?? "text", ["text", "json"], name => name) == "json",
            LogLevel = Spelling.Pick("log level", Level.In(parsed) ?? "information", levels, level => level.ToString().ToLowerInvariant()),
            AdminToken = Setting.Variable("SWARMDECK_ADMIN_TOKEN"),
            OpenId = OpenIdSettings.From(Setting.Variable),
            Demo = parsed.GetValue(Demo),
        };
    }

    private static ClusterSettings? ClusterOf(ParseResult parsed)
    {
        if (!parsed.GetValue(Cluster))
        {
            return (parsed.GetValue(Redis) ?? parsed.GetValue(NodeAddress)) is null
                ? null
                : throw new InputException("--redis and --node-address need --cluster.");
        }

        return Setting.Database.In(parsed) is not null && Redis.In(parsed) is { } redis
            ? ClusterSettings.From(redis, NodeAddress.In(parsed) ?? "127.0.0.1")
            : throw new InputException("--cluster needs PostgreSQL in --database and Redis in --redis, the same for every node.");
    }

    private static IReadOnlyList<X509Certificate2> CertificatesOf(ParseResult parsed, string urls)
    {
        if (Certificate.In(parsed) is { } path)
            return FrontDoor.ReadCertificates(path, CertificateKey.In(parsed), Setting.Variable("SWARMDECK_CERTIFICATE_PASSWORD"));
        if (urls.Contains("https:", StringComparison.OrdinalIgnoreCase))
            throw new InputException("An https address needs --certificate.");
        return [];
    }

    private static IPNetwork NetworkOf(string text)
    {
        if (IPAddress.TryParse(text, out var one))
            return new IPNetwork(one, 8 * one.GetAddressBytes().Length);
        if (IPNetwork.TryParse(text, out var network))
            return network;
        throw new InputException($"{Proxies.Name} takes addresses such as 10.0.0.5 and networks such as 10.0.0.0/24, not '{text}'.");
    }
}
