using System.Collections.Concurrent;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Server.Tests.Running;

/// <summary>A kind whose building, and whose check of a task, hold their threads for as long as a test likes.</summary>
internal sealed class StubbornKind : IKind
{
    private static readonly TaskType<NoParameters, NoParameters> Ponder = new("ponder", "Is checked for ever.");

    public KindInfo Info { get; } = new("stubborn", "Stubborn") { Drivers = [DriverSpec.Simulator], TaskTypes = [Ponder.Name] };

    public IReadOnlyList<TaskType> TaskTypes => [Ponder];

    public Type SettingsType => typeof(NoParameters);

    public IReadOnlyList<IProblemFormat> ProblemFormats => [];

    public IReadOnlyList<IFileInspector> Inspectors => [];

    public IReadOnlyList<IScenario> Scenarios => [];

    public InstallationSpec DemoInstallation => new() { Id = "slow", Kind = Info.Name };

    /// <summary>Until it is set, the installation named "slow" is being built.</summary>
    public TaskCompletionSource MayBeBuilt { get; } = new();

    /// <summary>Called as a controller begins to run.</summary>
    public Action<ControlRoom> Running { get; set; }

    /// <summary>For each check that is under way, whether it is on the thread pool.</summary>
    public ConcurrentDictionary<Guid, bool> Checks { get; } = new();

    public DemoWork DemoRound(int round) => throw new NotSupportedException();

    public IAdapter CreateEmulator(InstallationSpec spec, string dataFolder) => throw new NotSupportedException();

    public IController CreateController(ControlRoom room)
    {
        Hold(() => room.Spec.Id == "slow" && !MayBeBuilt.Task.IsCompleted);
        room.View.Show(["1"], ["still"], [], WireJson.ToElement(new { }));
        room.View.Publish([0]);
        var controller = new Controller(() => Running?.Invoke(room));
        controller.Tasks.Add(Ponder, new() { AcceptAsync = (_, _) => CheckForEverAsync(), Admit = (_, _) => { } });
        return controller;
    }

    private static void Hold(Func<bool> lasts)
    {
        while (lasts())
        {
            Checkpoint.Pass();
            Thread.Sleep(20);
        }
    }

    private async Task<TitledRequest<NoParameters>> CheckForEverAsync()
    {
        // As after reading a field from the store.
        await Task.Delay(1);

        var check = Guid.NewGuid();
        Checks[check] = Thread.CurrentThread.IsThreadPoolThread;
        try
        {
            Hold(() => true);
            return null;
        }
        finally
        {
            Checks.TryRemove(check, out _);
        }
    }

    private sealed class Controller(Action running) : IController
    {
        public TaskHandlers Tasks { get; } = [];

        public Task RunAsync(CancellationToken shutdown)
        {
            running();
            return Task.Delay(Timeout.Infinite, shutdown);
        }

        public Task InjectAsync(Fault fault, CancellationToken cancellation) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
