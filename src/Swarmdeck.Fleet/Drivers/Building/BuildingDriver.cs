using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using Swarmdeck.Core.Drivers;

namespace Swarmdeck.Fleet.Drivers.Building;

/// <summary>A site's doors and lifts, real or simulated. Nothing here waits: a request goes at once, and is answered later.</summary>
internal abstract class BuildingDriver : Driver
{
    /// <summary>Bounds the memory that the other end can make us use.</summary>
    private const int MostQueued = 20_000;

    private readonly ConcurrentQueue<FixtureAnswer> answers = new();

    protected BuildingDriver()
    {
        Obey<ReportFixture>(Send);
        Obey<HoldFixture>(Send);
        Obey<ReleaseFixture>(Send);
    }

    /// <summary>Why the last request went unanswered, where that is known.</summary>
    public virtual string? LinkTrouble => null;

    public bool TryTake([NotNullWhen(true)] out FixtureAnswer? answer) => answers.TryDequeue(out answer);

    protected abstract void Send(FixtureCommand command);

    /// <summary>For any thread.</summary>
    protected void Receive(FixtureAnswer answer)
    {
        if (answers.Count < MostQueued)
            answers.Enqueue(answer);
    }
}
