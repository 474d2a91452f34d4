using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Kinds;
using Swarmdeck.Core.Remote;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.Benchmarks.Running;

/// <summary>
/// A load for viewers: 5,000 robots that circle, with a place and a heading each, ten times a second. It plans and drives nothing.
/// </summary>
internal sealed class SwarmKind : IKind
{
    public const int Robots = 5000;
    public const int FramesPerS = 10;

    public KindInfo Info { get; } = new("swarm", "Swarm") { Drivers = [DriverSpec.Simulator] };

    public IReadOnlyList<IProblemFormat> ProblemFormats => [];

    public IReadOnlyList<IFileInspector> Inspectors => [];

    public IReadOnlyList<TaskType> TaskTypes => [];

    public Type SettingsType => typeof(NoParameters);

    public IReadOnlyList<IScenario> Scenarios => [];

    public InstallationSpec DemoInstallation { get; } = new() { Id = "swarm", Kind = "swarm" };

    public DemoWork DemoRound(int round) => new([], []);

    public IController CreateController(ControlRoom room) => new Circling(room);

    public IAdapter CreateEmulator(InstallationSpec spec, string dataFolder) => throw new NotSupportedException();

    private sealed class Circling : IController
    {
        private readonly ControlRoom room;
        private readonly float[] rows = new float[4 * Robots];

        public Circling(ControlRoom room)
        {
            this.room = room;
            room.View.Show([.. Enumerable.Range(1, Robots).Select(n => $"{n}")], ["moving"], ["xM", "yM", "headingDeg"],
                WireJson.ToElement(new { }));
            room.View.Publish(rows);
        }

        public async Task RunAsync(CancellationToken shutdown)
        {
            while (true)
            {
                await room.Clock.TickAsync(1.0 / FramesPerS, shutdown);
                for (var robot = 0; robot < Robots; robot++)
                {
                    var angle = (float)(robot + room.Clock.NowS / 10);
                    var (sin, cos) = MathF.SinCos(angle);
                    rows[4 * robot + 1] = robot % 70 + cos;
                    rows[4 * robot + 2] = robot / 70 + sin;
                    rows[4 * robot + 3] = float.RadiansToDegrees(angle) % 360;
                }

                room.View.Publish(rows);
            }
        }

        public TaskHandlers Tasks { get; } = [];

        public Task InjectAsync(Fault fault, CancellationToken cancellation) => throw new NotSupportedException();

        public void Dispose()
        {
        }
    }
}
