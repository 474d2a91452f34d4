using System.Runtime.InteropServices;
using Swarmdeck.Contracts;

namespace Swarmdeck.Programmes.Ledger;

/// <summary>A programme's counts by priority, kept up entry by entry so that nothing ever needs to count them all.</summary>
internal sealed class Tally(Programme programme)
{
    /// <summary>As many as a page shows well.</summary>
    private const int MostBands = 12;

    private readonly Dictionary<double, Counts> classes = programme.Priorities.ToDictionary(band => band.From, band => new Counts(band));

    /// <summary>
    /// A stored programme has a band for each class of priority. This joins neighbours until there are few enough to read.
    /// </summary>
    public static Programme Banded(Programme stored)
    {
        var perBand = Math.Max(1, (int)Math.Ceiling((double)stored.Priorities.Count / MostBands));
        var bands = stored.Priorities.Chunk(perBand).Select(some => new PriorityProgress(
            some.Min(one => one.From),
            some.Max(one => one.To),
            some.Sum(one => one.Targets),
            some.Sum(one => one.Completed),
            some.Sum(one => one.Withdrawn),
            some.Sum(one => one.Unobservable)));
        return stored with { Priorities = [.. bands] };
    }

    /// <summary>Counts a change to an entry.</summary>
    public void Change(Entry entry, Action change)
    {
        Add(entry, programme, -1);
        change();
        Add(entry, programme, 1);
    }

    /// <param name="under">The programme whose reach decides the entry's state.</param>
    /// <param name="sign">-1 takes it out.</param>
    public void Add(Entry entry, Programme under, int sign)
    {
        if (!entry.IsScience)
            return;

        var state = entry.StateIn(under);
        ref var counts = ref CollectionsMarshal.GetValueRefOrAddDefault(classes, ClassOf(entry.Target.Priority), out _);
        counts.Targets += sign;
        counts.Completed += state == TargetState.Completed ? sign : 0;
        counts.Withdrawn += state == TargetState.Withdrawn ? sign : 0;
        counts.Unobservable += state == TargetState.Unobservable ? sign : 0;
    }

    /// <summary>The programme's next version, with these counts.</summary>
    public Programme Next()
    {
        var mostWantedFirst = classes.Where(one => one.Value.Targets > 0).OrderBy(one => programme.LastRank is null ? -one.Key : one.Key);
        var bands = mostWantedFirst.Select(one =>
            new PriorityProgress(one.Key, one.Key, one.Value.Targets, one.Value.Completed, one.Value.Withdrawn, one.Value.Unobservable));
        return programme with { Version = programme.Version + 1, Priorities = [.. bands] };
    }

    /// <summary>Surveys' priorities are small whole numbers. Any other is counted to two figures, so that classes stay few.</summary>
    private static double ClassOf(double priority)
    {
        const double FinestClass = 1e-3;
        if (priority < 10_000 && double.IsInteger(priority))
            return priority;

        var step = Math.Max(FinestClass, Math.Pow(10, Math.Floor(Math.Log10(priority)) - 1));
        return Math.Round(Math.Round(priority / step) * step, 3);
    }

    private struct Counts(PriorityProgress band)
    {
        public int Targets = band.Targets;
        public int Completed = band.Completed;
        public int Withdrawn = band.Withdrawn;
        public int Unobservable = band.Unobservable;
    }
}
