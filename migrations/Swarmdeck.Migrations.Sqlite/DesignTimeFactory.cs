using Microsoft.EntityFrameworkCore.Design;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Model;

namespace Swarmdeck.Migrations.Sqlite;

/// <summary>Gives dotnet-ef the model; adding a migration opens no database.</summary>
internal sealed class DesignTimeFactory : IDesignTimeDbContextFactory<SwarmdeckContext>
{
    public SwarmdeckContext CreateDbContext(string[] args) => new(DatabaseAddress.Sqlite(":memory:").Options);
}
