using System.Diagnostics;
using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Web.Parts;

namespace Swarmdeck.Web.Replay;

/// <summary>Where a view stands in a recording, and whether it is playing. With no time, the view is live.</summary>
public sealed class Playhead(RecordingSource source)
{
    /// <summary>A frame older than this says nothing of the moment.</summary>
    private static readonly TimeSpan LongestGap = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(80);

    private bool showing;
    private int plays;

    /// <summary>Raised whenever anything here changes.</summary>
    public event Action? Moved;

    /// <summary>Raised when it comes to rest, at a moment that is worth an address.</summary>
    public event Action? Rested;

    public RecordingSource Source => source;

    public Stage? Stage { get; set; }

    public DateTime? At { get; private set; }

    public Moment? Shown { get; private set; }

    public bool Playing { get; private set; }

    public double Speed { get; set; } = 1;

    /// <summary>Why what is drawn is not the moment asked for, if it is not.</summary>
    public string? Gap => Shown switch
    {
        _ when At is null => null,
        null => showing ? "Loading…" : "Nothing is recorded yet",
        var shown when (At.Value - TimeOf(shown.FrameMs)).Duration() <= LongestGap => null,
        { NextMs: null } => "This moment is not recorded yet",
        _ => "Nothing was recorded at this moment",
    };

    /// <summary>Whether a newer frame for this moment may still be on its way to the store.</summary>
    public bool Unsettled => Shown switch
    {
        _ when At is null => false,
        null => true,
        var shown => shown.NextMs is null && TimeOf(shown.FrameMs) < At,
    };

    /// <summary>A time as it stands in an address.</summary>
    public static string Text(DateTime time) => time.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);

    public static DateTime? Parse(string? text)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParse(text, CultureInfo.InvariantCulture, Utc, out var time) ? time : null;
    }

    /// <summary>The address of a moment of an installation.</summary>
    public static string Link(string installationId, DateTime time, string? robotId = null) =>
        $"installations/{installationId}?at={Text(time)}{(robotId is null ? "" : $"&robot={Uri.EscapeDataString(robotId)}")}";

    public static DateTime TimeOf(double unixMs) => DateTime.UnixEpoch.AddMilliseconds(unixMs);

    /// <summary>Stops at a time, or with null goes live.</summary>
    /// <param name="rest">False while a slider is still being dragged.</param>
    public async Task SeekAsync(DateTime? time, bool rest = true)
    {
        At = time;
        Playing = false;
        if (rest)
            Rested?.Invoke();
        await ShowAsync();
    }

    public Task StepAsync(bool forward) =>
        (forward ? Shown?.NextMs : Shown?.PreviousMs) is { } ms ? SeekAsync(TimeOf(ms)) : Task.CompletedTask;

    public async Task PlayAsync()
    {
        var mine = ++plays;
        var clock = Stopwatch.StartNew();
        Playing = true;
        while (Playing && plays == mine)
        {
            if (Shown?.NextMs is not { } nextMs || At is not { } at)
            {
                await SeekAsync(At);
                return;
            }

            // A stretch in which the server was down is jumped over.
            At = TimeOf(nextMs) - at > LongestGap ? TimeOf(nextMs) : at + clock.Elapsed * Speed;
            clock.Restart();
            await ShowAsync();
            await Task.Delay(Step);
        }
    }

    /// <summary>Stops playing, with no word to anyone.</summary>
    public void Leave() => Playing = false;

    /// <summary>One fetch at a time; whatever was asked for meanwhile, only the last is shown.</summary>
    public async Task ShowAsync()
    {
        if (!showing && Stage is not null)
        {
            showing = true;
            DateTime? asked = null;
            while (At is { } at && at != asked)
            {
                asked = at;
                Shown = await Stage.AskAsync<Moment?>("replay", source.Address, (at - DateTime.UnixEpoch).TotalMilliseconds);
                Moved?.Invoke();
            }

            showing = false;
        }

        Moved?.Invoke();
    }
}

/// <summary>As in recording.js.</summary>
public sealed record Moment(double FrameMs, double? PreviousMs, double? NextMs, IReadOnlyList<SentCommand> Commands);
