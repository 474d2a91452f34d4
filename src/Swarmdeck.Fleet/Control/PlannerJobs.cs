using System.Diagnostics;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Fleet.Control.Alarms;

namespace Swarmdeck.Fleet.Control;

/// <summary>
/// The planners that are at work beside the control loop, which goes on turning meanwhile. Live, an answer is taken as soon as it is
/// there. Under an unpaced clock it is taken a fixed robot time after it was asked for, however long the computer needed, so that a
/// scenario has robots move during planning and still repeats exactly.
/// </summary>
internal sealed class PlannerJobs(ControlRoom room)
{
    /// <summary>How long planning is taken to last under an unpaced clock: one turn. It is an assumption.</summary>
    public const double UnpacedPlanningS = Dispatch.PeriodS;

    private readonly List<(Task Work, double DueS)> running = [];

    /// <summary>Whether a job has been started that the loop has not yet waited out.</summary>
    public bool AreBusy => running.Count > 0;

    /// <param name="subject">What is planned, for people: "routes".</param>
    /// <param name="plan">It runs on another thread, so it may touch nothing that the loop changes.</param>
    public PlannerJob<T> Start<T>(string subject, Func<CancellationToken, T> plan, CancellationToken cancellation)
        where T : class
    {
        var dueS = room.Clock.NowS + (room.Clock.IsUnpaced ? UnpacedPlanningS : 0);
        var work = room.Jobs.RunHereAsync(token => Timed(plan, token), cancellation);
        running.Add((work, dueS));
        return new PlannerJob<T>(room, subject, work, dueS);
    }

    /// <summary>Waits until the next turn is due, while jobs are running.</summary>
    public async Task WaitAsync(CancellationToken cancellation)
    {
        if (!room.Clock.IsUnpaced)
        {
            await room.Clock.RestDuringAsync(Task.WhenAny(running.Select(job => job.Work)), cancellation);
            running.RemoveAll(job => job.Work.IsCompleted);
            return;
        }

        await room.Clock.TickAsync(Dispatch.PeriodS, cancellation);
        foreach (var (work, _) in running.Where(job => job.DueS <= room.Clock.NowS))
            await room.Clock.RestDuringAsync(work, cancellation);
        running.RemoveAll(job => job.DueS <= room.Clock.NowS);
    }

    private static (T Answer, TimeSpan Took) Timed<T>(Func<CancellationToken, T> plan, CancellationToken cancellation)
    {
        var began = Stopwatch.GetTimestamp();
        var answer = plan(cancellation);
        return (answer, Stopwatch.GetElapsedTime(began));
    }
}

/// <summary>One piece of planning, as the phase that asked for it sees it.</summary>
internal sealed class PlannerJob<T>(ControlRoom room, string subject, Task<(T Answer, TimeSpan Took)> work, double dueS)
    where T : class
{
    public bool IsDone => room.Clock.NowS >= dueS && work.IsCompleted;

    /// <summary>The wall time that its answer took.</summary>
    public double TookMs => work.Result.Took.TotalMilliseconds;

    /// <summary>Once it is done. Null if the planner overran, of which a person is told; the plan in force then stays.</summary>
    public T? TakeAnswer()
    {
        try
        {
            return work.GetAwaiter().GetResult().Answer;
        }
        catch (TaskFailedException overrun)
        {
            room.Raise(new Alarm(
                Severity.Warning,
                AlarmCodes.PlannerOverran,
                $"The {subject} could not be planned, and will be tried again. {overrun.Message}",
                "If it happens again, look for a machine that is overloaded, and keep the incident for a report."));
            return null;
        }
    }
}
