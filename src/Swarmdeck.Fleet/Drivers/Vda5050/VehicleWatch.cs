using System.Text.Json;
using Swarmdeck.Files.GeoJson;
using Swarmdeck.Sites.Files;

namespace Swarmdeck.Fleet.Drivers.Vda5050;

/// <summary>
/// What one vehicle has said, and whether that can still be believed. It asks for a state only when one is missing, since a vehicle keeps
/// every request in its state until it is given an order.
/// </summary>
internal sealed class VehicleWatch(VehicleTopics topics, IBrokerLink link, TimeProvider time)
{
    // The standard has a vehicle send its state at least every 30 s. One that has been given something to do says more.
    private static readonly TimeSpan AskIdleAfter = TimeSpan.FromSeconds(33);
    private static readonly TimeSpan AskBusyAfter = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(40);

    // A request that is not answered is repeated after the first of these, and then ever more seldom.
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(30);

    /// <summary>A protective stop that lasts longer is no longer someone who walks by; an assumption.</summary>
    private static readonly TimeSpan LongestHoldUp = TimeSpan.FromSeconds(10);

    private int connection = link.Connections;
    private long stateAt;
    private long? heardAt;
    private long? heldUpAt;
    private long askedAt;
    private int unansweredRequests;
    private bool hasAskedForFactsheet;
    private bool hasSignedOn;
    private bool hasShownLoad;

    /// <summary>By its last state, which is remembered for this even when it is no longer believed.</summary>
    private bool mayBeAsked = true;

    /// <summary>Null after any break in the connection, until it has sent another.</summary>
    public VehicleState? State { get; private set; }

    /// <summary>How many states it has sent.</summary>
    public long States { get; private set; }

    public VehiclePose? Pose { get; private set; }

    public Factsheet Factsheet { get; private set; } = Factsheet.None;

    public bool IsOffline { get; private set; }

    /// <summary>It has come online and not signed off, but has never sent a state. So it is about, and could be anywhere.</summary>
    public bool IsAwaited => hasSignedOn && States == 0 && topics.IsUnderstood;

    /// <summary>Since its last message of any sort; null if it has sent none.</summary>
    public TimeSpan? Silence => heardAt is { } at ? time.GetElapsedTime(at) : null;

    public bool IsInTouch =>
        State is not null && link.Health.Healthy && connection == link.Connections && time.GetElapsedTime(stateAt) <= LostAfter;

    public string? Pause => State switch
    {
        { Paused: true } => "it is paused",
        _ when heldUpAt is { } at && time.GetElapsedTime(at) > LongestHoldUp => "something is in its protective field",
        _ => null,
    };

    /// <summary>A vehicle that has reported loads and no longer has the key has been restarted, and may well be empty.</summary>
    public LoadCount? Loads => State?.Loads switch
    {
        { } count => new LoadCount(count, hasShownLoad),
        null => hasShownLoad ? new LoadCount(0, IsProven: false) : null,
    };

    /// <returns>The message as a state, if it is one.</returns>
    public VehicleState? Hear(string topic, JsonElement message)
    {
        ForgetIfReconnected();
        heardAt = time.GetTimestamp();
        switch (topic)
        {
            case "connection":
                // Even one that says ONLINE follows a break, in which orders and states were lost.
                var news = message.At("connectionState").Text();
                IsOffline = news != "ONLINE";
                hasSignedOn = !IsOffline || (hasSignedOn && news != "OFFLINE");
                Forget();
                return null;
            case "visualization":
                Pose = VehiclePose.Of(message) ?? Pose;
                return null;
            case "factsheet":
                Factsheet = new Factsheet(message);
                return null;
            default:
                return HearState(message);
        }
    }

    /// <param name="isBusy">Whether it has been sent something whose outcome is awaited.</param>
    public void AskWhatIsMissing(bool isBusy)
    {
        ForgetIfReconnected();
        if (IsOffline || !mayBeAsked || !link.Health.Healthy)
            return;

        if (IsInTouch && Factsheet == Factsheet.None && !hasAskedForFactsheet)
        {
            hasAskedForFactsheet = true;
            topics.SendInstantAction(VehicleTopics.FactsheetRequest);
        }

        var isStale = State is null || time.GetElapsedTime(stateAt) > (isBusy ? AskBusyAfter : AskIdleAfter);
        var waitS = Math.Min(unansweredRequests * FirstWait.TotalSeconds, LongestWait.TotalSeconds);
        if (!isStale || (unansweredRequests > 0 && time.GetElapsedTime(askedAt).TotalSeconds < waitS))
            return;

        askedAt = time.GetTimestamp();
        unansweredRequests++;
        topics.SendInstantAction(VehicleTopics.StateRequest);
    }

    private VehicleState HearState(JsonElement message)
    {
        var state = new VehicleState(message);
        State = state;
        States++;
        Pose = VehiclePose.Of(message);
        IsOffline = false;
        stateAt = time.GetTimestamp();
        heldUpAt = state.IsHeldUp ? heldUpAt ?? stateAt : null;
        unansweredRequests = 0;
        mayBeAsked = state.IsAutomatic;
        hasShownLoad |= state.Loads > 0;
        return state;
    }

    private void ForgetIfReconnected()
    {
        if (connection == link.Connections)
            return;
        connection = link.Connections;
        Forget();
    }

    private void Forget()
    {
        State = null;
        unansweredRequests = 0;
    }
}
