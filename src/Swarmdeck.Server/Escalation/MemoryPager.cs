using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Control;
using Swarmdeck.Server.Hosting;
using Swarmdeck.Storage;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Server.Escalation;

/// <summary>
/// Pages what the store cannot queue: the server's own troubles and, while the store cannot be written, the requests and alarms that fall
/// due. It reads only memory, so nothing that it tells of can hold it up.
/// </summary>
internal sealed class MemoryPager(
    PagingState paging, ServerWatch watch, Installations installations, DeliveryStore queue, WebhookSender sender, TimeProvider time)
    : BackgroundService
{
    public const string Recovered = "server.recovered";

    private const string MemoryNote = "Sent from memory: the database cannot be written, so this cannot be acknowledged yet.";
    private const int MostAtOnce = 20;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(0.5);

    /// <summary>
    /// Nobody can answer a server's trouble in the inbox, so the first in the chain of escalation does not wait for that.
    /// </summary>
    private static readonly TimeSpan LongestFirstWait = TimeSpan.FromSeconds(15);

    /// <summary>How long a message is remembered once it is no longer due, so that a store that comes and goes repeats none.</summary>
    private static readonly TimeSpan Remembered = TimeSpan.FromHours(1);

    private readonly Dictionary<string, Errand> errands = [];
    private readonly ConcurrentQueue<(Notice Notice, int Attempts, Outcome Outcome)> unrecorded = new();

    private DateTime Now => time.GetUtcNow().UtcDateTime;

    /// <summary>Enters what was taken in the store, if that can be written.</summary>
    public async Task RecordAsync()
    {
        while (unrecorded.TryPeek(out var sent))
        {
            await queue.RecordAsync(sent.Notice, DeliveryState.Delivered, sent.Attempts, $"{sent.Outcome.Words} Sent from memory.");
            unrecorded.TryDequeue(out _);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            foreach (var recipient in paging.Pagers)
                Send(recipient, [.. TroublesFor(recipient.Webhook), .. RequestsFor(recipient.Webhook)], stoppingToken);

            foreach (var (id, _) in errands.Where(errand => Now - errand.Value.LastDue > Remembered).ToList())
                errands.Remove(id);
        }
    }

    /// <summary>Those with one code stand together, as in a flood.</summary>
    private static IEnumerable<Notice> AlarmsOf(InstallationHost host, Webhook webhook) =>
        from waiting in host.Outbox.Alarms
        where waiting.Alarm.Severity >= webhook.LeastSeverity && (webhook.InstallationId ?? host.Id) == host.Id
        orderby waiting.RaisedAt
        group waiting by (waiting.Alarm.Code, waiting.Alarm.Severity) into alike
        let request = RequestOf(host.Id, alike.First()) with { FloodSize = alike.Count() }
        select new Notice(webhook.Id, $"{host.Id} {alike.Key} {request.OpenedAt:O}", 0, DeliveryStore.MessageOf(request));

    /// <summary>It has no id until it is stored.</summary>
    private static AttentionRequest RequestOf(string installationId, UnstoredAlarm waiting) => new()
    {
        Id = "",
        InstallationId = installationId,
        RobotId = waiting.Alarm.RobotId,
        TaskId = waiting.Alarm.TaskId,
        Severity = waiting.Alarm.Severity,
        Code = waiting.Alarm.Code,
        Message = waiting.Alarm.Message,
        Advice = waiting.Alarm.Advice,
        Active = waiting.Active,
        RaisedAt = waiting.RaisedAt,
        LastRaisedAt = waiting.RaisedAt,
        OpenedAt = waiting.RaisedAt,
    };

    private IEnumerable<Notice> TroublesFor(Webhook webhook)
    {
        foreach (var trouble in watch.Troubles.Where(trouble => trouble.Severity >= webhook.LeastSeverity))
        {
            var isOfStore = trouble.Code == ServerWatch.StoreUnwritable;
            var text = $"{trouble.Severity} on the server since {trouble.Since:HH:mm} UTC: {trouble.Text}";
            var message = new WebhookMessage("server.trouble", isOfStore ? $"{text} Sent from memory." : text, null)
            {
                Severity = trouble.Severity,
                Code = trouble.Code,
                FromMemory = isOfStore ? true : null,
            };
            var notice = new Notice(webhook.Id, $"{trouble.EndText} {trouble.Since:O}", 0, message);

            if (trouble.IsPresent && trouble.LastSeen - trouble.Since >= WaitOf(webhook, trouble))
            {
                yield return notice;
            }
            else if (trouble.IsOver && errands.GetValueOrDefault(notice.DeliveryId) is { Taken: true })
            {
                var end = new WebhookMessage(Recovered, trouble.EndText, null) { Severity = Severity.Info, Code = trouble.Code };
                yield return notice with { Round = 1, Message = end };
            }
        }
    }

    private TimeSpan WaitOf(Webhook webhook, ServerTrouble trouble)
    {
        var isFirst = paging.Pagers.All(other => other.Webhook.AfterS >= webhook.AfterS || other.Webhook.LeastSeverity > trouble.Severity);
        var waitS = isFirst ? Math.Min(webhook.AfterS, LongestFirstWait.TotalSeconds) : webhook.AfterS;
        return TimeSpan.FromSeconds(Math.Max(waitS, trouble.Grace.TotalSeconds));
    }

    private IEnumerable<Notice> RequestsFor(Webhook webhook)
    {
        if (!watch.Present.Any(trouble => trouble.Code == ServerWatch.StoreUnwritable && trouble.LastSeen - trouble.Since >= trouble.Grace))
            return [];

        return paging.Untold.Where(notice => notice.WebhookId == webhook.Id)
            .Concat(installations.AllHeld.SelectMany(host => AlarmsOf(host, webhook)))
            .Where(notice => notice.Message.Request!.OpenedAt.AddSeconds(webhook.AfterS) <= Now)
            .Select(notice => notice with
            {
                Message = notice.Message with { Text = $"{notice.Message.Text} {MemoryNote}", FromMemory = true },
            });
    }

    /// <summary>Each webhook has its own share, so that an address that hangs delays no other.</summary>
    private void Send(Recipient recipient, List<Notice> due, CancellationToken stopping)
    {
        var underWay = 0;
        foreach (var notice in due)
        {
            if (!errands.TryGetValue(notice.DeliveryId, out var errand))
                errands[notice.DeliveryId] = errand = new Errand();

            errand.LastDue = Now;
            if (underWay < MostAtOnce && errand.Sending.IsCompleted && !errand.Taken)
                errand.Sending = AttemptAsync(recipient, notice, errand, stopping);
            underWay += errand.Sending.IsCompleted || errand.Taken ? 0 : 1;
        }
    }

    private async Task AttemptAsync(Recipient recipient, Notice notice, Errand errand, CancellationToken stopping)
    {
        errand.Attempts++;
        var outcome = await sender.SendAsync(new Envelope(recipient, notice.DeliveryId, notice.Message), stopping);
        errand.Taken = outcome.Taken;
        if (outcome.Taken)
            unrecorded.Enqueue((notice, errand.Attempts, outcome));
        else
            await Task.Delay(WebhookSender.PauseAfter(errand.Attempts), time, stopping);
    }

    private sealed class Errand
    {
        /// <summary>An attempt, and the pause after it if it failed.</summary>
        public Task Sending { get; set; } = Task.CompletedTask;

        public int Attempts { get; set; }

        public bool Taken { get; set; }

        public DateTime LastDue { get; set; }
    }
}
