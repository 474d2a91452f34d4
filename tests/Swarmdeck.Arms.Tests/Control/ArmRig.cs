using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Arms.Tests.Control;

/// <summary>A small array of SDSS-V robots under the real controller, with two generated fields, a and b.</summary>
internal sealed class ArmRig : IAsyncDisposable
{
    public const int Robots = 37;

    /// <summary>The robot at the centre.</summary>
    public const string Middle = "19";

    public ArmRig(InstallationSpec spec = null, MemoryStore store = null, string dataFolder = null)
    {
        var kind = new ArmsKind();
        spec ??= Spec;
        Rehearsal = new Rehearsal(kind, spec, store, dataFolder);
        foreach (var (seed, id) in "ab".Index())
            Rehearsal.Store.Add(GeneratedSky.Field($"{id}", $"{id}", 150, 30, kind.Describe(spec).Spec, 5 * Robots, 0, seed));
    }

    public static InstallationSpec Spec { get; } = new() { Id = "rig", Kind = "arms", Layout = LayoutAt(SdssPlate.PitchMm) };

    /// <summary>As many of DESI's robots.</summary>
    public static InstallationSpec Desi { get; } = Spec with { Preset = "desi-5000", Layout = LayoutAt(10.4) };

    public Rehearsal Rehearsal { get; }

    public ArmScene Scene => Rehearsal.Room.View.Newest.Scene.Details.As<ArmScene>();

    public IEnumerable<Alarm> Alarms => Rehearsal.Store.All<AttentionRaised>().Select(raised => raised.Alarm);

    public static object Configure(string fieldId) => FibreTasks.ConfigureField.Body(new() { FieldId = fieldId });

    public Task InjectAsync(string type, string robotId = null, double? durationS = null) =>
        Rehearsal.Controller.InjectAsync(new Fault { Type = type, RobotId = robotId, DurationS = durationS }, default);

    public async Task<T> FinishAsync<T>(OpenTask task)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var ended = await Rehearsal.FinishAsync(task, patience.Token);
        Assert.True(ended.State == TaskState.Succeeded, ended.Detail);
        return ended.Result.Value.As<T>();
    }

    public async Task<FieldResult> RunAsync(object request) => await FinishAsync<FieldResult>(await Rehearsal.SubmitAsync(request));

    /// <summary>Starts the controller, with a task that moves nothing.</summary>
    public Task StartAsync() => RunAsync(FibreTasks.Park.Body(new()));

    /// <summary>An outside system's whole exposure.</summary>
    public async Task ExposeAsync()
    {
        await Rehearsal.Room.Interlock.BeginExposureAsync();
        await Rehearsal.Room.Interlock.EndExposureAsync();
    }

    public Task UntilLockedAsync() => Eventually.Async(() => Alarms.Any(alarm => alarm.Code == "collision"));

    public ValueTask DisposeAsync() => Rehearsal.DisposeAsync();

    private static string LayoutAt(double pitchMm) => "id,x,y\n" + string.Concat(
        ArmPresets.Numbered(ArmPresets.Hexagonal(Robots, pitchMm)).Select(robot => $"{robot.Id},{robot.BaseMm.X},{robot.BaseMm.Y}\n"));
}
