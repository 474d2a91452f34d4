using System.Net;
using System.Security.Cryptography.X509Certificates;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Server.SignIn;

namespace Swarmdeck.Server.Hosting;

/// <summary>How <c>serve</c> was asked to run.</summary>
internal sealed record ServerSettings
{
    public const string DefaultUrls = "http://127.0.0.1:5080";
    public const double DefaultRetentionDays = 90;
    public const double DefaultRecordingsGb = 50;
    public const int DefaultMostViewers = 1000;

    public string Urls { get; init; } = DefaultUrls;

    /// <summary>For https addresses: the server's own certificate, then the rest of its chain.</summary>
    public IReadOnlyList<X509Certificate2> Certificates { get; init; } = [];

    public IReadOnlyList<IPNetwork> TrustedProxies { get; init; } = [];

    public string? DataFolder { get; init; }

    /// <summary>PostgreSQL's connection string; without one, SQLite in the data folder.</summary>
    public string? Database { get; init; }

    public double RetentionDays { get; init; } = DefaultRetentionDays;

    public double MostRecordingsGb { get; init; } = DefaultRecordingsGb;

    /// <summary>Holds the key for stored secrets, in place of the data folder's own.</summary>
    public string? KeyFile { get; init; }

    public int MostViewers { get; init; } = DefaultMostViewers;

    /// <summary>Null for a single node.</summary>
    public ClusterSettings? Cluster { get; init; }

    public string NodeName { get; init; } = Environment.MachineName;

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public bool JsonLogs { get; init; }

    public string? AdminToken { get; init; }

    public OpenIdSettings? OpenId { get; init; }

    public bool Demo { get; init; }

    /// <summary>The kinds that it can run. A benchmark adds its own.</summary>
    public IReadOnlyList<IKind> Kinds { get; init; } = KnownKinds.All;
}
