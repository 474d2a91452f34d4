using System.Web;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Storage;

/// <summary>Which database to use. <see cref="Description"/> holds no password, so it is fit for logs.</summary>
public sealed record DatabaseAddress(DbContextOptions<SwarmdeckContext> Options, string Description)
{
    /// <summary>Three servers then fit in the 100 connections that PostgreSQL allows unless told otherwise.</summary>
    private const int UsualPoolSize = 24;

    private const int UrgentPoolSize = 4;

    /// <summary>The same database, by connections that no crowd of requests can use up.</summary>
    internal DbContextOptions<SwarmdeckContext> UrgentOptions { get; private init; } = Options;

    public static DatabaseAddress Sqlite(string path) => new(
        new DbContextOptionsBuilder<SwarmdeckContext>()
            .UseSqlite(new SqliteConnectionStringBuilder { DataSource = path }.ToString(),
                o => o.MigrationsAssembly("Swarmdeck.Migrations.Sqlite"))
            .Options,
        $"SQLite at {path}");

    /// <param name="connection">An Npgsql connection string, or a postgres:// URL.</param>
    /// <param name="process">Names the server process that connects, so that others can end its transactions.</param>
    public static DatabaseAddress Postgres(string connection, string? process = null)
    {
        var settings = Parse(connection);
        if (process is not null)
            settings.ApplicationName = process;
        if (!settings.ShouldSerialize("Maximum Pool Size"))
            settings.MaxPoolSize = Math.Max(UsualPoolSize, settings.MinPoolSize);
        var urgent = new NpgsqlConnectionStringBuilder(settings.ToString()) { MinPoolSize = 0, MaxPoolSize = UrgentPoolSize };
        return new DatabaseAddress(OptionsOf(settings), $"PostgreSQL database '{settings.Database}' at {settings.Host}:{settings.Port}")
        {
            UrgentOptions = OptionsOf(urgent),
        };
    }

    private static DbContextOptions<SwarmdeckContext> OptionsOf(NpgsqlConnectionStringBuilder settings) =>
        new DbContextOptionsBuilder<SwarmdeckContext>()
            .UseNpgsql(settings.ToString(), o => o.MigrationsAssembly("Swarmdeck.Migrations.Postgres"))
            .Options;

    private static NpgsqlConnectionStringBuilder Parse(string connection)
    {
        try
        {
            var settings = Uri.TryCreate(connection, UriKind.Absolute, out var url) && url.Scheme is "postgres" or "postgresql"
                ? FromUrl(url)
                : new NpgsqlConnectionStringBuilder(connection);
            return string.IsNullOrEmpty(settings.Host) ? throw new ArgumentException("It names no Host.") : settings;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            throw new InputException(
                $"The database connection cannot be read: {error.Message} " +
                "Write it as 'Host=HOST;Database=NAME;Username=USER;Password=SECRET' or as postgres://USER:SECRET@HOST/NAME.");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        var user = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = user[0],
            Password = user.ElementAtOrDefault(1),
        };
        var query = HttpUtility.ParseQueryString(url.Query);
        foreach (var key in query.AllKeys.OfType<string>())
            settings[key] = query[key];
        return settings;
    }
}
