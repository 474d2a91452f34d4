using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Serialization;
using StackExchange.Redis;
using Swarmdeck.Cluster.Grains;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Cluster;

/// <param name="Redis">A StackExchange.Redis connection string, or a redis:// or rediss:// URL.</param>
/// <param name="Endpoint">Where this node listens for the others.</param>
public sealed record SiloSettings(string Redis, IPEndPoint Endpoint)
{
    /// <summary>Where Redis is, without its password.</summary>
    /// <exception cref="InputException">The connection string cannot be read.</exception>
    public string DescribeRedis() =>
        $"Redis at {string.Join(", ", SiloHost.RedisOptions(Redis).EndPoints.Select(EndPointCollection.ToString))}";
}

/// <summary>Builds one life of this node's silo, in a host of its own: it can fail and be replaced while the server goes on.</summary>
internal static class SiloHost
{
    private const int UsualRedisPort = 6379;

    /// <param name="failed">Called where Orleans would end the process, as when the others have declared this silo dead.</param>
    public static IHost Build(SiloSettings settings, string clusterId, ILocalNode node, ILoggerFactory logs, Action<string> failed)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(logs).AddSingleton(node).AddSingleton<IHostLifetime, BorrowedLifetime>();
        builder.UseOrleans(silo => silo
            .UseRedisClustering(redis => redis.ConfigurationOptions = RedisOptions(settings.Redis))
            .Configure<ClusterOptions>(cluster =>
            {
                cluster.ClusterId = clusterId;
                cluster.ServiceId = "swarmdeck";
            })
            .ConfigureEndpoints(settings.Endpoint.Address, settings.Endpoint.Port, gatewayPort: 0)
            .Configure<ClusterMembershipOptions>(NoticeLossWithinSeconds)
            .AddPlacementDirector<NamedSiloPlacement, NamedSiloDirector>());
        builder.Services.AddSerializer(serializer => serializer.AddAssembly(typeof(SiloHost).Assembly));
        builder.Services.AddSingleton<IFatalErrorHandler>(new FatalErrors(failed));
        return builder.Build();
    }

    public static ConfigurationOptions RedisOptions(string connection)
    {
        try
        {
            var options = Uri.TryCreate(connection, UriKind.Absolute, out var url) && url.Scheme is "redis" or "rediss"
                ? FromUrl(url)
                : ConfigurationOptions.Parse(connection);
            options.SetDefaultPorts();
            options.ReconnectRetryPolicy = new LinearRetry(1000);
            return options.EndPoints.Count > 0 ? options : throw new ArgumentException("It names no host.");
        }
        catch (ArgumentException error)
        {
            throw new InputException(
                $"The Redis connection cannot be read: {error.Message} "
                + "Write it as 'HOST:PORT,password=SECRET' or as redis://:SECRET@HOST:PORT.");
        }
    }

    private static ConfigurationOptions FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(part => part.Length == 0 ? null : Uri.UnescapeDataString(part)).ToArray();
        return new ConfigurationOptions
        {
            EndPoints = { { url.IdnHost, url.Port > 0 ? url.Port : UsualRedisPort } },
            Ssl = url.Scheme == "rediss",
            User = user[0],
            Password = user.ElementAtOrDefault(1),
        };
    }

    /// <summary>By default a frozen silo stays a member for a minute. A wrong verdict costs little here: the silo joins again.</summary>
    private static void NoticeLossWithinSeconds(ClusterMembershipOptions membership)
    {
        membership.ProbeTimeout = TimeSpan.FromSeconds(1.5);
        membership.MaxProbeTimeout = membership.ProbeTimeout;
        membership.NumMissedProbesLimit = 3;
        membership.TableRefreshTimeout = TimeSpan.FromSeconds(3);
        membership.IAmAliveTablePublishTimeout = membership.TableRefreshTimeout;
    }

    /// <summary>The server's own host listens for signals.</summary>
    private sealed class BorrowedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    private sealed class FatalErrors(Action<string> failed) : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => exception is not ThreadAbortException;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            failed(exception?.Message ?? context?.Split('\n')[0] ?? "Orleans gave no reason.");
    }
}
