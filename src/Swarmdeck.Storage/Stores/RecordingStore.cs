using Microsoft.EntityFrameworkCore;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Storage.Model;
using Swarmdeck.Storage.Recording;

namespace Swarmdeck.Storage.Stores;

/// <summary>The flight recorder's pieces, and the incidents that were opened from files.</summary>
public sealed class RecordingStore(Database database)
{
    private const int MostEvents = 5000;

    /// <summary>Leaves a tenth of an incident for its manifest and events.</summary>
    private const double MostExportedBytes = 0.9 * IncidentFile.LargestBytes;

    public Task<(DateTime? From, DateTime? To)> SpanAsync(RecordingSource source, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var clips = Of(context, source, scenes: false).OrderBy(row => row.From);
            return (await clips.Select(row => (DateTime?)row.From).FirstOrDefaultAsync(cancellation),
                await clips.Select(row => (DateTime?)row.To).LastOrDefaultAsync(cancellation));
        });

    /// <summary>The last clip that begins by a time or, if none does, the first.</summary>
    public Task<Clip?> FindClipAsync(RecordingSource source, DateTime at, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var clips = Of(context, source, scenes: false).OrderBy(row => row.From);
            if ((await clips.LastOrDefaultAsync(row => row.From <= at, cancellation)
                ?? await clips.FirstOrDefaultAsync(cancellation)) is not { } found)
            {
                return null;
            }

            var sceneAt = await ScenesBy(context, source, found.From).Select(row => row.From).FirstOrDefaultAsync(cancellation);
            var earlierEnds = clips.Where(row => row.From < found.From).Select(row => (DateTime?)row.To);
            var laterStarts = clips.Where(row => row.From > found.From).Select(row => (DateTime?)row.From);
            return ClipCodec.Decode(found.Content, DateTime.SpecifyKind(sceneAt, DateTimeKind.Utc)) with
            {
                PreviousAt = await earlierEnds.LastOrDefaultAsync(cancellation),
                NextAt = await laterStarts.FirstOrDefaultAsync(cancellation),
            };
        });

    public Task<Scene?> FindSceneAsync(RecordingSource source, DateTime at, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
            await ScenesBy(context, source, at).FirstOrDefaultAsync(cancellation) is { } row ? Packed.ToScene(row.Content) : null);

    /// <summary>Oldest first; of very many, the last.</summary>
    public Task<List<LiveEvent>> EventsAsync(RecordingSource source, DateTime from, DateTime to, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            if (source.IncidentId is { } id)
            {
                var json = await context.Incidents.Where(row => row.Id == id).Select(row => row.EventsJson)
                    .SingleOrDefaultAsync(cancellation);
                return JsonColumn.Read<List<LiveEvent>>(json ?? "[]").FindAll(one => one.Time >= from && one.Time <= to);
            }

            var rows = await context.Events
                .Where(row => row.InstallationId == source.InstallationId && row.Time >= from && row.Time <= to)
                .OrderByDescending(row => row.Time).Take(MostEvents).ToListAsync(cancellation);
            return [.. rows.OrderBy(row => row.Number).Select(EventStore.Read)];
        });

    /// <summary>The clips that touch a stretch of time, and their scenes, in order.</summary>
    public Task<List<Piece>> PiecesAsync(RecordingSource source, DateTime from, DateTime to, CancellationToken cancellation) =>
        database.ReadAsync(async context =>
        {
            var starts = Of(context, source, scenes: false).OrderBy(row => row.From).Select(row => (DateTime?)row.From);
            var first = await starts.LastOrDefaultAsync(start => start <= from, cancellation) ?? from;
            var firstScene =
                await ScenesBy(context, source, first).Select(row => (DateTime?)row.From).FirstOrDefaultAsync(cancellation) ?? first;
            var wanted = Of(context, source, scenes: false).Where(row => row.From >= first && row.From <= to && row.To >= from)
                .Concat(Of(context, source, scenes: true).Where(row => row.From >= firstScene && row.From <= to));

            var pieces = new List<Piece>();
            var bytes = 0L;
            await foreach (var row in wanted.OrderBy(row => row.From).ThenByDescending(row => row.IsScene).AsAsyncEnumerable()
                .WithCancellation(cancellation))
            {
                bytes += row.Content.Length;
                if (bytes > MostExportedBytes || pieces.Count == IncidentFile.MostPieces)
                {
                    throw new InputTooLargeException(
                        $"An incident may have {IncidentFile.LargestBytes >> 20} MB and {IncidentFile.MostPieces} pieces. "
                        + "Export a shorter one.");
                }

                if (row.IsScene || pieces.Count > 0)
                    pieces.Add(new Piece(row.IsScene, row.From, row.To, row.Content));
            }

            return pieces;
        });

    public Task<Incident> AddIncidentAsync(string id, IncidentFile file) => database.WriteAsync(async context =>
    {
        if (await context.Incidents.SingleOrDefaultAsync(row => row.Id == id) is { } earlier)
            return Read(earlier);
        var clips = file.Pieces.Where(piece => !piece.IsScene).ToList();
        var from = clips.Min(clip => clip.From);
        var to = clips.Max(clip => clip.To);

        // A file that names no moment is most likely about the first call for a person in it.
        var at = file.At ?? file.Events.FirstOrDefault(one => one is { Type: "attention", State: "open" })?.Time ?? from;
        var incident = new Incident(id, file.InstallationId, file.Kind, file.Name, from, to, database.UtcNow)
        {
            At = new DateTime(Math.Clamp(at.Ticks, from.Ticks, to.Ticks), DateTimeKind.Utc),
        };
        context.Add(new IncidentRow { Id = id, SummaryJson = JsonColumn.Write(incident), EventsJson = JsonColumn.Write(file.Events) });
        context.AddRange(file.Pieces.Select(piece => RowOf(new RecordingSource(IncidentId: id), piece)));
        return incident;
    });

    public Task<Incident?> FindIncidentAsync(string id, CancellationToken cancellation) => database.ReadAsync(async context =>
        await Summaries(context).SingleOrDefaultAsync(row => row.Id == id, cancellation) is { } row ? Read(row) : null);

    public Task<Page<Incident>> ListIncidentsAsync(PageRequest page, CancellationToken cancellation) =>
        database.ReadAsync(context => Summaries(context).NewestFirstAsync(page, Read, cancellation));

    public Task<bool> RemoveIncidentAsync(string id) =>
        database.WriteAsync(async context => await context.Incidents.Where(row => row.Id == id).ExecuteDeleteAsync() > 0);

    internal Task AddAsync(string installationId, Piece piece) => database.AddAsync(RowOf(new RecordingSource(installationId), piece));

    private static RecordingRow RowOf(RecordingSource source, Piece piece) => new()
    {
        InstallationId = source.InstallationId,
        IncidentId = source.IncidentId,
        IsScene = piece.IsScene,
        From = piece.From,
        To = piece.To,
        Time = source.IncidentId is null ? AgesFrom(piece) : null,
        Content = piece.Content,
    };

    /// <summary>For retention, which never takes an incident's pieces. A scene must outlast the clips that need it.</summary>
    private static DateTime AgesFrom(Piece piece) => piece.IsScene ? piece.From + Piece.SceneLife : piece.From;

    private static IQueryable<RecordingRow> Of(SwarmdeckContext context, RecordingSource source, bool scenes) =>
        source.IncidentId is { } incidentId
        ? context.Recordings.Where(row => row.IncidentId == incidentId && row.IsScene == scenes)
        : context.Recordings.Where(row => row.InstallationId == source.InstallationId && row.IsScene == scenes);

    private static IQueryable<RecordingRow> ScenesBy(SwarmdeckContext context, RecordingSource source, DateTime at) =>
        Of(context, source, scenes: true).Where(row => row.From <= at).OrderByDescending(row => row.From);

    private static IQueryable<IncidentRow> Summaries(SwarmdeckContext context) =>
        context.Incidents.Select(
            row => new IncidentRow { Number = row.Number, Id = row.Id, SummaryJson = row.SummaryJson, EventsJson = "" });

    private static Incident Read(IncidentRow row) => JsonColumn.Read<Incident>(row.SummaryJson);
}
