using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Simulation;

namespace Swarmdeck.Server.Control;

/// <summary>Tries a spec with nothing stored and no hardware touched.</summary>
internal static class InstallationTrial
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    /// <summary>More would only share the same processors, and take as many times the memory.</summary>
    private static readonly SemaphoreSlim Places = new(Math.Max(2, Environment.ProcessorCount));

    /// <summary>Checks a spec. An error's option is the key that caused it, for a form to show it beside.</summary>
    public static async Task CheckAsync(InstallationSpec spec, CancellationToken cancellation)
    {
        await using var rehearsal = await BuildAsync(spec, cancellation);
        if (rehearsal.Controller.Excused is { } mistake)
            throw new InputException(mistake.Message) { Option = mistake.Key };
    }

    /// <summary>Checks that a spec suits the stored edits that it is to run with.</summary>
    public static async Task CheckWithEditsAsync(InstallationSpec spec, byte[] editedSite, CancellationToken cancellation) =>
        await (await BuildAsync(spec, cancellation, editedSite: editedSite)).DisposeAsync();

    /// <summary>The installation as its simulator shows it once it has started.</summary>
    public static async Task<InstallationPreview> PreviewAsync(InstallationSpec spec, CancellationToken cancellation)
    {
        spec = spec with { Driver = new DriverSpec { Seed = spec.Driver.Seed } };
        await using var rehearsal = await BuildAsync(spec, cancellation);
        await rehearsal.StartAsync(cancellation).WaitAsync(Patience, cancellation);
        var (scene, frame) = rehearsal.Room.View.Newest;
        return new InstallationPreview(scene, frame) { Warnings = rehearsal.Controller.Warnings, Findings = rehearsal.Controller.Findings };
    }

    /// <summary>Compares the specs alone, as a running fleet may have robots that were added since.</summary>
    public static async Task<bool> SameRobotsAsync(InstallationSpec was, InstallationSpec spec, CancellationToken cancellation)
    {
        try
        {
            await using var before = await BuildAsync(was, cancellation);
            await using var after = await BuildAsync(spec, cancellation);
            return before.Room.View.Newest.Scene.RobotIds.SequenceEqual(after.Room.View.Newest.Scene.RobotIds);
        }
        catch (InputException)
        {
            // The stored spec is no longer accepted. Mending it should cost nothing that was noted.
            return true;
        }
    }

    private static async Task<Rehearsal> BuildAsync(InstallationSpec spec, CancellationToken cancellation, byte[]? editedSite = null)
    {
        await Places.WaitAsync(cancellation);
        try
        {
            return await Checkpoint.ComputeAsync(Build, cancellation);
        }
        catch (InputTooLargeException error)
        {
            throw new InputTooLargeException(error.Message) { Option = error.Key };
        }
        catch (InputException error)
        {
            throw new InputException(error.Message) { Option = error.Key };
        }
        finally
        {
            Places.Release();
        }

        Rehearsal Build() => new(SpecCheck.KindOf(spec), spec, editedSite: editedSite);
    }
}
