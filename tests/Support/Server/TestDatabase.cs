using Npgsql;

namespace Swarmdeck.Tests;

public enum Store
{
    Sqlite,
    Postgres,
}

internal static class TestDatabase
{
    /// <summary>The connection string of a new, empty database on the server that SWARMDECK_TEST_POSTGRES names.</summary>
    public static async Task<string> NewPostgresAsync()
    {
        var server = Environment.GetEnvironmentVariable("SWARMDECK_TEST_POSTGRES")
            ?? Needs.Missing<string>("a PostgreSQL server in SWARMDECK_TEST_POSTGRES, which tests/run.sh starts");
        var name = $"test_{Guid.NewGuid():N}";
        await using var connection = new NpgsqlConnection($"{server};Database=postgres;Pooling=false");
        await connection.OpenAsync();
        await using var create = new NpgsqlCommand($"CREATE DATABASE {name}", connection);
        await create.ExecuteNonQueryAsync();
        return $"{server};Database={name}";
    }
}
