using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Storing;

namespace Swarmdeck.Core.Control;

/// <summary>What people and other systems have forbidden. It is stored, so it holds across a restart.</summary>
public sealed record Switches
{
    public bool Stopped { get; init; }

    /// <summary>Whoever stopped it first, where that is known.</summary>
    public string? StoppedBy { get; init; }

    /// <summary>An outside system is exposing and needs every robot still.</summary>
    public bool Exposing { get; init; }

    /// <summary>Counts outside exposures, so that a night notices one however short it was.</summary>
    public int ExposuresBegun { get; init; }

    /// <summary>Robots that are out of service, with the reason for each.</summary>
    public ImmutableDictionary<string, string> Disabled { get; init; } = ImmutableDictionary<string, string>.Empty;
}

/// <summary>
/// Decides whether robots may move. Every change takes effect at once; the task that it returns completes when the change is stored.
/// </summary>
public sealed class Interlock(Switches initial, IInstallationStore store, Signal changed, ILogger log) : IDisposable
{
    private readonly Lock gate = new();
    private volatile Switches switches = initial;
    private CancellationTokenSource stopping = new();
    private volatile bool moving;
    private volatile bool simulatingExposure;

    public Switches Switches => switches;

    public bool Exposing => switches.Exposing || simulatingExposure;

    /// <summary>Whether a command that moves a robot must be refused.</summary>
    public bool Locked => switches.Stopped || Exposing;

    /// <summary>Cancelled by the next stop, or already if the installation is stopped.</summary>
    public CancellationToken Stopping
    {
        get
        {
            lock (gate)
                return switches.Stopped ? new CancellationToken(canceled: true) : stopping.Token;
        }
    }

    public Task StopAsync(string? by = null) => Change(now =>
    {
        _ = stopping.CancelAsync();
        stopping = new CancellationTokenSource();
        return now with { Stopped = true, StoppedBy = now.StoppedBy ?? by };
    }, by is null ? "Stopped" : $"Stopped by {by}");

    public Task ResumeAsync() => Change(now => now with { Stopped = false, StoppedBy = null }, "Resumed");

    public Task DisableAsync(string robotId, string reason) =>
        Change(now => now with { Disabled = now.Disabled.SetItem(robotId, reason) }, $"Robot {robotId} disabled");

    public Task EnableAsync(string robotId) =>
        Change(now => now with { Disabled = now.Disabled.Remove(robotId) }, $"Robot {robotId} enabled");

    public Task BeginExposureAsync() => Change(now => moving
        ? throw new ConflictException("The robots are being placed. Wait until the field is configured, then signal the exposure again.")
        : now with { Exposing = true, ExposuresBegun = now.ExposuresBegun + (now.Exposing ? 0 : 1) }, "Exposing");

    public Task EndExposureAsync() => Change(now => now with { Exposing = false }, "Exposure done");

    /// <summary>Claims the robots for motion until disposed, during which no exposure can begin. Null while one is under way.</summary>
    public IDisposable? TryBeginMotion()
    {
        lock (gate)
        {
            if (Exposing)
                return null;
            moving = true;
            return new Release(() => moving = false);
        }
    }

    /// <summary>Locks the robots as an outside exposure does, but unstored: a simulated spectrograph dies with the server.</summary>
    public IDisposable SimulateExposure()
    {
        simulatingExposure = true;
        return new Release(() => simulatingExposure = false);
    }

    public void Dispose() => stopping.Dispose();

    private Task Change(Func<Switches, Switches> change, string detail)
    {
        lock (gate)
        {
            switches = change(switches);
            changed.Raise();
            log.InterlockChanged(detail);
            return store.WriteAsync(new SwitchesChanged(switches, detail));
        }
    }

    private sealed class Release(Action release) : IDisposable
    {
        public void Dispose() => release();
    }
}
