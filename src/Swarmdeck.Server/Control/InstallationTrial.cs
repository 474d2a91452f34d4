using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Simulation;

namespace Swarmdeck.Server.Control;

/// <summary>Tries a spec with nothing stored and no hardware touched.</summary>
internal static class InstallationTrial
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>Checks a spec. An error's option is the key that caused it, for a form to show it beside.</summary>
    public static async Task CheckAsync(InstallationSpec spec)
    {
        try
        {
            await new Rehearsal(SpecCheck.KindOf(spec), spec).DisposeAsync();
        }
        catch (InputTooLargeException error)
        {
            throw new InputTooLargeException(error.Message) { Option = error.Key };
        }
        catch (InputException error)
        {
            throw new InputException(error.Message) { Option = error.Key };
        }
    }

    /// <summary>The installation as its simulator shows it once it has started.</summary>
    public static async Task<InstallationPreview> PreviewAsync(InstallationSpec spec, CancellationToken cancellation)
    {
        spec = spec with { Driver = new DriverSpec { Seed = spec.Driver.Seed } };
        await CheckAsync(spec);
        await using var rehearsal = new Rehearsal(KnownKinds.Named(spec.Kind), spec);
        await rehearsal.StartAsync(cancellation).WaitAsync(Patience, cancellation);
        var (scene, frame) = rehearsal.Room.View.Newest;
        return new InstallationPreview(scene, frame) { Warnings = rehearsal.Controller.Warnings };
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
}
