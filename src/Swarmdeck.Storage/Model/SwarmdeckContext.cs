using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Swarmdeck.Storage.Model;

/// <summary>The one model for both databases. A change here needs a new migration for each; docs/architecture.md has the commands.</summary>
public sealed class SwarmdeckContext(DbContextOptions<SwarmdeckContext> options) : DbContext(options)
{
    internal DbSet<InstallationRow> Installations => Set<InstallationRow>();
    internal DbSet<TaskRow> Tasks => Set<TaskRow>();
    internal DbSet<TaskFileRow> TaskFiles => Set<TaskFileRow>();
    internal DbSet<DocumentRow> Documents => Set<DocumentRow>();
    internal DbSet<FieldRow> Fields => Set<FieldRow>();
    internal DbSet<AttentionRow> Attention => Set<AttentionRow>();
    internal DbSet<CalibrationRow> Calibrations => Set<CalibrationRow>();
    internal DbSet<EventRow> Events => Set<EventRow>();
    internal DbSet<ReplyRow> Replies => Set<ReplyRow>();

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();
        configurationBuilder.Properties<Enum>().HaveConversion<string>();
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<InstallationRow>().ToTable("Installations");
        modelBuilder.Entity<ReplyRow>().ToTable("Replies").HasKey(row => row.Key);
        Numbered<FieldRow>(modelBuilder, "Fields").HasIndex(row => row.Id).IsUnique();
        Numbered<EventRow>(modelBuilder, "Events").HasIndex(row => new { row.InstallationId, row.Number });

        var tasks = OfInstallation(Numbered<TaskRow>(modelBuilder, "Tasks"));
        tasks.HasIndex(row => new { row.InstallationId, row.Number });
        tasks.HasIndex(row => new { row.State, row.Number });

        var files = modelBuilder.Entity<TaskFileRow>().ToTable("TaskFiles");
        files.HasKey(row => new { row.TaskId, row.Name });
        files.HasOne<TaskRow>().WithMany().HasForeignKey(row => row.TaskId).HasPrincipalKey(task => task.Id);

        OfInstallation(modelBuilder.Entity<DocumentRow>().ToTable("Documents")).HasKey(row => new { row.InstallationId, row.Name });

        var attention = OfInstallation(Numbered<AttentionRow>(modelBuilder, "AttentionRequests"));
        attention.HasIndex(row => row.Id).IsUnique();
        attention.HasIndex(row => new { row.State, row.Number });

        OfInstallation(Numbered<CalibrationRow>(modelBuilder, "Calibrations"))
            .HasIndex(row => new { row.InstallationId, row.Type, row.RobotId, row.Number });
    }

    private static EntityTypeBuilder<T> Numbered<T>(ModelBuilder model, string table)
        where T : NumberedRow
    {
        var entity = model.Entity<T>().ToTable(table);
        entity.HasKey(row => row.Number);
        return entity;
    }

    /// <summary>Such rows go when their installation does.</summary>
    private static EntityTypeBuilder<T> OfInstallation<T>(EntityTypeBuilder<T> entity)
        where T : class
    {
        entity.HasOne<InstallationRow>().WithMany().HasForeignKey(nameof(TaskRow.InstallationId));
        return entity;
    }

    /// <summary>SQLite forgets that a time is UTC.</summary>
    private sealed class UtcConverter() : ValueConverter<DateTime, DateTime>(time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}
