using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Planning;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Telemetry;

namespace Swarmdeck.Core.Kinds;

/// <summary>A sort of installation. The server and the command line know kinds only through this.</summary>
public interface IKind
{
    KindInfo Info { get; }

    /// <summary>The declarations behind <see cref="KindInfo.TaskTypes"/>.</summary>
    IReadOnlyList<TaskType> TaskTypes { get; }

    /// <summary>The record in Contracts that its <see cref="InstallationSpec.Settings"/> are read as.</summary>
    Type SettingsType { get; }

    /// <summary>The problem files that <c>plan</c> and <c>verify</c> take for this kind.</summary>
    IReadOnlyList<IProblemFormat> ProblemFormats { get; }

    /// <summary>The files of this kind that <c>inspect</c> reads.</summary>
    IReadOnlyList<IFileInspector> Inspectors { get; }

    /// <summary>What <c>simulate</c> can run.</summary>
    IReadOnlyList<IScenario> Scenarios { get; }

    /// <summary>
    /// The planning that its controllers give to <see cref="ControlRoom.Jobs"/>, which any node of a cluster may then do.
    /// </summary>
    IReadOnlyList<IPlanningJob> Jobs => [];

    /// <summary>Its telemetry, beside <see cref="Gauge.Common"/>.</summary>
    IReadOnlyList<Gauge> Gauges => [];

    /// <summary>What operators can do about its alarms, beside <see cref="RemedyHandler.Common"/>.</summary>
    IReadOnlyList<RemedyHandler> Remedies => [];

    /// <summary>The installation that <c>serve --demo</c> creates.</summary>
    InstallationSpec DemoInstallation { get; }

    /// <summary>Generated work for the demo, asked for whenever the last round is done.</summary>
    DemoWork DemoRound(int round);

    /// <summary>Checks the room's installation and shows its first scene. Nothing is touched until the controller runs.</summary>
    /// <exception cref="Input.InputException">The installation's spec is wrong.</exception>
    IController CreateController(ControlRoom room);

    /// <summary>Refuses a spec whose robots would depend on something in one node's process, and so could not be taken over.</summary>
    void CheckFitForCluster(InstallationSpec spec)
    {
    }

    /// <summary>Whether two specs give one layout, so that edits made on the first still hold for the second.</summary>
    bool HaveSameLayout(InstallationSpec one, InstallationSpec other) => (one.Preset, one.Layout) == (other.Preset, other.Layout);

    /// <summary>This kind's simulator, behind the remote-driver protocol.</summary>
    IAdapter CreateEmulator(InstallationSpec spec, string? dataFolder);
}

/// <summary>Task requests, and the fields that they name.</summary>
public sealed record DemoWork(IReadOnlyList<JsonElement> Tasks, IReadOnlyList<Field> Fields)
{
    /// <summary>A passing fault to give the simulator once the work is under way, from which it recovers by itself.</summary>
    public Fault? Fault { get; init; }
}

public static class KindExtensions
{
    public static IReadOnlyList<Gauge> AllGauges(this IKind kind) => [.. kind.Gauges, .. Gauge.Common];

    public static IReadOnlyList<RemedyHandler> AllRemedies(this IKind kind) => [.. kind.Remedies, .. RemedyHandler.Common];

    /// <summary>Its <see cref="IKind.Info"/>, with what follows from its other declarations.</summary>
    public static KindInfo Describe(this IKind kind) => kind.Info with
    {
        Telemetry = [.. kind.AllGauges().Select(gauge => gauge.Channel)],
        Remedies = [.. kind.AllRemedies().Select(handler => handler.Remedy)],
    };
}
