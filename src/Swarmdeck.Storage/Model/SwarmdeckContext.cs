using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Swarmdeck.Storage.Model;

/// <summary>
/// The one model for both databases. A change here needs a new migration for each; docs/architecture.md has the commands.
/// </summary>
public sealed class SwarmdeckContext(DbContextOptions<SwarmdeckContext> options) : IdentityUserContext<Account>(options)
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
    internal DbSet<AttentionNoteRow> AttentionNotes => Set<AttentionNoteRow>();
    internal DbSet<WebhookRow> Webhooks => Set<WebhookRow>();
    internal DbSet<DeliveryRow> Deliveries => Set<DeliveryRow>();
    internal DbSet<CredentialRow> Credentials => Set<CredentialRow>();
    internal DbSet<SignInAttemptRow> SignInAttempts => Set<SignInAttemptRow>();
    internal DbSet<AuditRow> Audit => Set<AuditRow>();
    internal DbSet<KeyRow> Keys => Set<KeyRow>();
    internal DbSet<NodeRow> Nodes => Set<NodeRow>();
    internal DbSet<LeaseRow> Leases => Set<LeaseRow>();

    internal DbSet<RecordingRow> Recordings => Set<RecordingRow>();

    internal DbSet<IncidentRow> Incidents => Set<IncidentRow>();

    internal DbSet<TelemetryRow> Telemetry => Set<TelemetryRow>();

    internal DbSet<TaskNoteRow> TaskNotes => Set<TaskNoteRow>();

    internal DbSet<ProgrammeRow> Programmes => Set<ProgrammeRow>();

    internal DbSet<ProgrammeBlockRow> ProgrammeBlocks => Set<ProgrammeBlockRow>();

    internal DbSet<ProgrammeExposureRow> ProgrammeExposures => Set<ProgrammeExposureRow>();

    internal DbSet<ProgrammeTileRow> ProgrammeTiles => Set<ProgrammeTileRow>();

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder)
    {
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();
        configurationBuilder.Properties<Enum>().HaveConversion<string>();
    }

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        DescribeWork(builder);
        DescribeNodes(builder);
        DescribeAttention(builder);
        DescribeAccess(builder);
        DescribeRecordings(builder);
        DescribeHistory(builder);
        DescribeProgrammes(builder);
    }

    private static void DescribeWork(ModelBuilder modelBuilder)
    {
        modelBuilder.Entity<InstallationRow>().ToTable("Installations");
        modelBuilder.Entity<ReplyRow>().ToTable("Replies").HasKey(row => row.Key);
        Numbered<FieldRow>(modelBuilder, "Fields").HasIndex(row => row.Id).IsUnique();
        Numbered<EventRow>(modelBuilder, "Events").HasIndex(row => new { row.InstallationId, row.Number });

        var tasks = OfInstallation(Numbered<TaskRow>(modelBuilder, "Tasks"));
        tasks.HasIndex(row => new { row.InstallationId, row.Number });
        tasks.HasIndex(row => new { row.State, row.Number });
        tasks.HasIndex(row => new { row.Type, row.Number });
        tasks.HasIndex(row => new { row.InstallationId, row.State, row.Number });
        tasks.HasIndex(row => new { row.InstallationId, row.Type, row.Number });

        var files = modelBuilder.Entity<TaskFileRow>().ToTable("TaskFiles");
        files.HasKey(row => new { row.TaskId, row.Name });
        files.HasOne<TaskRow>().WithMany().HasForeignKey(row => row.TaskId).HasPrincipalKey(task => task.Id);

        OfInstallation(modelBuilder.Entity<DocumentRow>().ToTable("Documents")).HasKey(row => new { row.InstallationId, row.Name });

        var calibrations = OfInstallation(Numbered<CalibrationRow>(modelBuilder, "Calibrations"));
        calibrations.HasIndex(row => new { row.InstallationId, row.Type, row.RobotId, row.Number });
        calibrations.HasIndex(row => new { row.InstallationId, row.Number });
        calibrations.HasIndex(row => new { row.InstallationId, row.Type, row.Number });
        calibrations.HasIndex(row => new { row.InstallationId, row.RobotId, row.Number });
    }

    private static void DescribeNodes(ModelBuilder model)
    {
        model.Entity<NodeRow>().ToTable("Nodes");
        var leases = OfInstallation(model.Entity<LeaseRow>().ToTable("Leases"));
        leases.HasKey(row => row.InstallationId);
        leases.HasOne<NodeRow>().WithMany().HasForeignKey(row => row.NodeId).OnDelete(DeleteBehavior.SetNull);
    }

    private static void DescribeAttention(ModelBuilder model)
    {
        var requests = OfInstallation(Numbered<AttentionRow>(model, "AttentionRequests"));
        requests.Property(row => row.Version).IsConcurrencyToken();
        requests.HasIndex(row => new { row.State, row.Number });
        requests.HasIndex(row => new { row.Active, row.Number });
        requests.HasIndex(row => new { row.InstallationId, row.Number });
        requests.HasIndex(row => new { row.InstallationId, row.State, row.Number });
        requests.HasIndex(row => new { row.AssignedTo, row.Number });
        requests.HasIndex(row => new { row.InstallationId, row.Code, row.State });
        requests.HasIndex(row => new { row.FloodId, row.State, row.Number });
        Numbered<AttentionNoteRow>(model, "AttentionNotes")
            .HasOne<AttentionRow>().WithMany().HasForeignKey(row => row.RequestId).HasPrincipalKey(request => request.Id);

        OfInstallation(Numbered<WebhookRow>(model, "Webhooks"));
        var deliveries = Numbered<DeliveryRow>(model, "Deliveries");
        deliveries.HasOne<WebhookRow>().WithMany().HasForeignKey(row => row.WebhookId).HasPrincipalKey(webhook => webhook.Id);
        deliveries.HasIndex(row => row.Id).IsUnique();
        deliveries.HasIndex(row => new { row.WebhookId, row.Subject, row.Round }).IsUnique();
        deliveries.HasIndex(row => new { row.WebhookId, row.State, row.DueAt });
    }

    private static void DescribeRecordings(ModelBuilder model)
    {
        Numbered<IncidentRow>(model, "Incidents");
        var pieces = OfInstallation(Numbered<RecordingRow>(model, "Recordings"));
        pieces.HasOne<IncidentRow>().WithMany().HasForeignKey(row => row.IncidentId).HasPrincipalKey(incident => incident.Id)
            .OnDelete(DeleteBehavior.Cascade);
        pieces.HasIndex(row => new { row.InstallationId, row.IsScene, row.From });
        pieces.HasIndex(row => new { row.IncidentId, row.IsScene, row.From });
        pieces.HasIndex(row => row.Time);
        model.Entity<EventRow>().HasIndex(row => new { row.InstallationId, row.Time });
    }

    private static void DescribeHistory(ModelBuilder model)
    {
        var telemetry = OfInstallation(Numbered<TelemetryRow>(model, "Telemetry"));
        telemetry.HasIndex(row => new { row.InstallationId, row.Time });
        telemetry.HasIndex(row => new { row.InstallationId, row.StepS, row.Time });

        Numbered<TaskNoteRow>(model, "TaskNotes")
            .HasOne<TaskRow>().WithMany().HasForeignKey(row => row.TaskId).HasPrincipalKey(task => task.Id);
    }

    private static void DescribeProgrammes(ModelBuilder model)
    {
        Numbered<ProgrammeRow>(model, "Programmes");
        OfProgramme(Numbered<ProgrammeBlockRow>(model, "ProgrammeBlocks")).HasIndex(row => new { row.ProgrammeId, row.Cell });
        OfProgramme(model.Entity<ProgrammeTileRow>().ToTable("ProgrammeTiles")).HasKey(row => new { row.ProgrammeId, row.Tile });
        model.Entity<FieldRow>().HasIndex(row => new { row.ProgrammeId, row.Number });

        var exposures = OfProgramme(Numbered<ProgrammeExposureRow>(model, "ProgrammeExposures"));
        exposures.HasIndex(row => new { row.ProgrammeId, row.Ordinal }).IsUnique();
        exposures.HasIndex(row => new { row.TaskId, row.EntryId }).IsUnique();

        static EntityTypeBuilder<T> OfProgramme<T>(EntityTypeBuilder<T> entity)
            where T : class
        {
            entity.HasOne<ProgrammeRow>().WithMany().HasForeignKey(nameof(ProgrammeTileRow.ProgrammeId)).HasPrincipalKey(row => row.Id);
            return entity;
        }
    }

    private static void DescribeAccess(ModelBuilder model)
    {
        model.Entity<IdentityUserClaim<string>>().ToTable("AccountClaims");
        model.Entity<IdentityUserLogin<string>>().ToTable("AccountLogins");
        model.Entity<IdentityUserToken<string>>().ToTable("AccountTokens");
        model.Entity<Account>().ToTable("Accounts")
            .HasMany(account => account.Grants).WithOne().HasForeignKey(row => row.AccountId).OnDelete(DeleteBehavior.Cascade);
        OfInstallation(Numbered<GrantRow>(model, "Grants"));

        var credentials = Numbered<CredentialRow>(model, "Credentials");
        credentials.HasIndex(row => row.Id).IsUnique();
        credentials.HasIndex(row => row.Hash).IsUnique();
        credentials.HasOne(row => row.Account).WithMany().HasForeignKey(row => row.AccountId).OnDelete(DeleteBehavior.Cascade);
        credentials.HasMany(row => row.Grants).WithOne().HasForeignKey(row => row.CredentialNumber).OnDelete(DeleteBehavior.Cascade);

        Numbered<SignInAttemptRow>(model, "SignInAttempts");
        Numbered<KeyRow>(model, "Keys");
        var audit = Numbered<AuditRow>(model, "Audit");
        audit.HasIndex(row => new { row.Who, row.Number });
        audit.HasIndex(row => new { row.InstallationId, row.Number });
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
        entity.HasOne<InstallationRow>().WithMany().HasForeignKey(nameof(TaskRow.InstallationId)).OnDelete(DeleteBehavior.Cascade);
        return entity;
    }

    /// <summary>SQLite forgets that a time is UTC.</summary>
    private sealed class UtcConverter() : ValueConverter<DateTime, DateTime>(
        time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}
