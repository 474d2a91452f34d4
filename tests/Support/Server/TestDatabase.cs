using Npgsql;

namespace Swarmdeck.Tests;

public enum Store
{
    Sqlite,
    Postgres,
}

internal static class TestDatabase
{
    /// <summary>The server that SWARMDECK_TEST_POSTGRES names or else one of our own, which starts when a test first needs it.</summary>
    private static readonly Lazy<Task<string>> Server =
        new(async () => Environment.GetEnvironmentVariable("SWARMDECK_TEST_POSTGRES") ?? await LocalPostgres.StartAsync());

    /// <summary>The connection string of a new, empty database.</summary>
    public static async Task<string> NewPostgresAsync()
    {
        var server = await Server.Value;
        var name = $"test_{Guid.NewGuid():N}";
        await using var connection = new NpgsqlConnection($"{server};Database=postgres;Pooling=false");
        await connection.OpenAsync();
        await using var create = new NpgsqlCommand($"CREATE DATABASE {name}", connection);
        await create.ExecuteNonQueryAsync();
        return $"{server};Database={name}";
    }
}
