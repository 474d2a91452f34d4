using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Drivers;
using Swarmdeck.Core.Simulation;
using Swarmdeck.Core.Storing;
using Swarmdeck.FocalPlane.Drivers;
using Swarmdeck.Starbugs.Drivers;
using Swarmdeck.Starbugs.Simulation;

namespace Swarmdeck.Starbugs.Tests.Control;

/// <summary>
/// The real controller on the simulator, with a tap on the line between them, so that things can be made to happen at an exact move.
/// </summary>
internal sealed class Rig : Driver, IAsyncDisposable
{
    /// <summary>The shuffle of new bugs, before their first field.</summary>
    public const int WarmUpMoves = 12;

    private readonly StarbugSimulator simulator;
    private readonly Dictionary<int, Action> script = [];

    public Rig(InstallationSpec spec, MemoryStore store = null, string dataFolder = null, Roughness roughness = null)
    {
        var instrument = new StarbugInstrument(spec);
        simulator = new StarbugSimulator(instrument, spec.Driver, dataFolder, roughness);
        Rehearsal = new Rehearsal(new StarbugsKind(), spec, store, dataFolder, room => StarbugsKind.ControllerFor(room, instrument, this));
    }

    public Rehearsal Rehearsal { get; }

    public ControlRoom Room => Rehearsal.Room;

    public Action BeforeReading { get; set; }

    /// <summary>Replies in the simulator's place. Null lets a command through.</summary>
    public Func<DriverCommand, object> Intercept { get; set; }

    /// <summary>Changes the simulator's replies.</summary>
    public Func<Reading, Reading> EditReading { get; set; }

    /// <summary>Sees each command that reaches the simulator.</summary>
    public Action<DriverCommand> Overhear { get; set; }

    public override IReadOnlyList<string> Offers => simulator.Offers;

    public int Moves { get; private set; }

    /// <summary>Commands that moved a bug while the interlock was locked.</summary>
    public List<DriverCommand> MovedWhileLocked { get; } = [];

    public IEnumerable<Alarm> Alarms => Rehearsal.Store.All<AttentionRaised>().Select(raised => raised.Alarm);

    /// <summary>Every stored version of a type, oldest first.</summary>
    public List<T> Calibrations<T>(string type) =>
    [
        .. Rehearsal.Store.All<CalibrationsMade>().SelectMany(made => made.Calibrations)
            .Where(calibration => calibration.Type == type)
            .Select(calibration => calibration.Values.As<T>()),
    ];

    /// <summary>Does something just after some more ticks of motion.</summary>
    public void After(int moves, Action act) => script[Moves + moves] = script.GetValueOrDefault(Moves + moves) + act;

    public void Inject(string type, string robotId = null, double? durationS = null) =>
        _ = Rehearsal.Controller.InjectAsync(new Fault { Type = type, RobotId = robotId, DurationS = durationS }, default);

    public Task MendAsync() => Rehearsal.Controller.InjectAsync(null, default);

    public async Task<FieldResult> RunAsync(object request)
    {
        var task = await Rehearsal.RunAsync(request);
        return task.State == TaskState.Succeeded ? task.Result.Value.As<FieldResult>() : throw new InvalidOperationException(task.Detail);
    }

    public Task<FieldResult> ConfigureAsync(Field field, string method = null, DateTime? time = null)
    {
        Rehearsal.Store.Add(field);
        return RunAsync(FibreTasks.ConfigureField.Body(new() { FieldId = field.Id, Method = method, Time = time }));
    }

    public override async ValueTask<TReply> SendAsync<TReply>(DriverCommand<TReply> command, CancellationToken cancellation)
    {
        if (Intercept?.Invoke(command) is TReply intercepted)
            return intercepted;
        if (command is Measure)
            BeforeReading?.Invoke();
        if (command is Move or Deploy or Retract && Room.Interlock.Locked)
            MovedWhileLocked.Add(command);

        Overhear?.Invoke(command);
        var reply = await simulator.SendAsync(command, cancellation);
        if (reply is Reading reading && EditReading is not null)
            return (TReply)(object)EditReading(reading);
        if (command is Move && script.Remove(++Moves, out var act))
            act();
        return reply;
    }

    /// <summary>Pushes a bug along by some precise steps, behind control's back.</summary>
    public Task BumpAsync(string bugId, int steps) =>
        simulator.SendAsync(new Move([new StepOrder(bugId, 60, 70, steps, 0, 0)]), default).AsTask();

    public Task<Truth> TruthAsync() => simulator.SendAsync(new ReadTruth(), default).AsTask();

    public ValueTask DisposeAsync() => Rehearsal.DisposeAsync();

    protected override void Dispose(bool disposing)
    {
        simulator.Dispose();
        base.Dispose(disposing);
    }
}
