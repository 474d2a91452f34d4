using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.Survey.Control;

namespace Swarmdeck.Survey.Tests;

/// <summary>A rehearsal of one rover, in which a test can act after a given sample.</summary>
internal sealed class SurveyRehearsal(InstallationSpec spec, MemoryStore store = null, string dataFolder = null) : IAsyncDisposable
{
    public Rehearsal Rehearsal { get; } = new(new SurveyKind(), spec, store, dataFolder);

    public SurveyController Controller => (SurveyController)Rehearsal.Controller;

    public ControlRoom Room => Rehearsal.Room;

    public IEnumerable<string> AlarmCodes => Rehearsal.Store.All<AttentionRaised>().Select(raised => raised.Alarm.Code);

    public Robot Rover => Room.View.Newest is var (scene, frame) ? scene.Unpack(frame, 0) : null;

    public void AfterSample(int number, Action act)
    {
        var count = 0;
        Controller.Sampled += _ =>
        {
            if (++count == number)
                act();
        };
    }

    public async Task<SurveyResult> RunAsync(object request) => await ResultAsync(await Rehearsal.SubmitAsync(request));

    /// <summary>The result of a task that must succeed with every rule of the tether kept.</summary>
    public async Task<SurveyResult> ResultAsync(OpenTask task)
    {
        var ended = await Rehearsal.FinishAsync(task).WaitAsync(TimeSpan.FromMinutes(10));
        Assert.True(ended.State == TaskState.Succeeded, ended.Detail);
        Assert.Equal(0, (await Controller.TruthAsync(CancellationToken.None)).TetherViolations);
        return ended.Result.Value.As<SurveyResult>();
    }

    public ValueTask DisposeAsync() => Rehearsal.DisposeAsync();
}
