using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;

namespace Swarmdeck.Server.Control;

/// <summary>Tries a spec with nothing stored and no hardware touched.</summary>
internal static class InstallationTrial
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly string[] Keys = ["id", "name", "driver", "settings"];

    /// <summary>Checks a spec. An error's option is the key that caused it, for a form to show it beside.</summary>
    public static async Task CheckAsync(InstallationSpec spec)
    {
        if (await ErrorAsync(spec) is not { } error)
            return;

        // A reader of the layout or of the settings does not know that it is one, so find which of them the error goes away with.
        var key = Array.Find(Keys, key =>
            error.Message.StartsWith($"{key} ", StringComparison.Ordinal) || error.Message.Contains($"{key}.", StringComparison.Ordinal))
            ?? (spec.Layout is not null && (await ErrorAsync(spec with { Layout = null }))?.Message != error.Message ? "layout" : null)
            ?? (spec.Settings is not null && (await ErrorAsync(spec with { Settings = null }))?.Message != error.Message
                ? "settings"
                : null);
        throw error is InputTooLargeException
            ? new InputTooLargeException(error.Message) { Option = key }
            : new InputException(error.Message) { Option = key };
    }

    /// <summary>The installation as its simulator shows it once it has started.</summary>
    public static async Task<InstallationPreview> PreviewAsync(InstallationSpec spec, CancellationToken cancellation)
    {
        spec = spec with { Driver = new DriverSpec { Seed = spec.Driver.Seed } };
        await CheckAsync(spec);
        await using var rehearsal = new Rehearsal(KnownKinds.Named(spec.Kind), spec);
        await rehearsal.StartAsync(cancellation).WaitAsync(Patience, cancellation);
        var (scene, frame) = rehearsal.Room.View.Newest;
        return new InstallationPreview(scene, frame);
    }

    /// <summary>Compares the specs alone, as a running fleet may have robots that were added since.</summary>
    public static async Task<bool> SameRobotsAsync(IKind kind, InstallationSpec was, InstallationSpec spec)
    {
        try
        {
            await using Rehearsal before = new(kind, was), after = new(kind, spec);
            return before.Room.View.Newest.Scene.RobotIds.SequenceEqual(after.Room.View.Newest.Scene.RobotIds);
        }
        catch (InputException)
        {
            // The stored spec is no longer accepted. Mending it should cost nothing that was noted.
            return true;
        }
    }

    private static async Task<InputException?> ErrorAsync(InstallationSpec spec)
    {
        try
        {
            await new Rehearsal(InstallationHost.KindOf(spec), spec).DisposeAsync();
            return null;
        }
        catch (InputException error)
        {
            return error;
        }
    }
}
