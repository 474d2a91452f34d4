using Swarmdeck.Contracts;
using Swarmdeck.Survey.Model;

namespace Swarmdeck.Survey.Regression;

/// <summary>Some readings, halved across their longer side again and again. Each part knows the mean of its own.</summary>
internal sealed class ReadingTree
{
    private readonly ArraySegment<SurveyReading> readings;

    /// <summary>Made when they are first asked for, as most maps look closely at only some of their readings.</summary>
    private (ReadingTree Low, ReadingTree High)? halves;

    public ReadingTree(IEnumerable<SurveyReading> readings)
        : this(new ArraySegment<SurveyReading>([.. readings]), cell: null)
    {
    }

    private ReadingTree(ArraySegment<SurveyReading> readings, Bounds? cell)
    {
        this.readings = readings;
        Bounds = Bounds.Of(readings.Select(reading => reading.AtM));
        Cell = cell ?? Bounds;
        var centreM = readings.Aggregate(default(Vec2), (sum, reading) => sum + reading.AtM) / Count;
        Mean = new SurveyReading(centreM, readings.Average(reading => reading.Value));
        RadiusM = Math.Sqrt(readings.Average(reading => (reading.AtM - centreM).LengthSquared));
    }

    public int Count => readings.Count;

    /// <summary>Its share of the whole tree's rectangle.</summary>
    public Bounds Cell { get; }

    /// <summary>The mean value, at the mean position.</summary>
    public SurveyReading Mean { get; }

    /// <summary>The root-mean-square distance from there.</summary>
    public double RadiusM { get; }

    /// <summary>Only for more than one reading.</summary>
    public (ReadingTree Low, ReadingTree High) Halves => halves ??= Halve();

    private Bounds Bounds { get; }

    private bool HalvesX => Bounds.Size.X > Bounds.Size.Y;

    /// <summary>The largest parts that have no more than so many readings.</summary>
    public IEnumerable<SurveyReading[]> Blocks(int most) =>
        Count <= most ? [[.. readings]] : Halves.Low.Blocks(most).Concat(Halves.High.Blocks(most));

    /// <summary>The one of those parts whose cell holds a point, or is nearest to it.</summary>
    public ReadingTree PartAt(Vec2 pointM, int most)
    {
        if (Count <= most)
            return this;

        var (low, high) = Halves;
        return (Along(pointM) < Along(high.Cell.Low) ? low : high).PartAt(pointM, most);
    }

    private double Along(Vec2 pointM) => HalvesX ? pointM.X : pointM.Y;

    private (ReadingTree, ReadingTree) Halve()
    {
        // A stable sort, so that readings at one place keep their order.
        readings.OrderBy(reading => Along(reading.AtM)).ToArray().CopyTo(readings.AsSpan());
        var low = readings[..(Count / 2)];
        var high = readings[(Count / 2)..];
        var cut = (Along(low[^1].AtM) + Along(high[0].AtM)) / 2;
        var lowCell = Cell with { High = HalvesX ? Cell.High with { X = cut } : Cell.High with { Y = cut } };
        var highCell = Cell with { Low = HalvesX ? Cell.Low with { X = cut } : Cell.Low with { Y = cut } };
        return (new ReadingTree(low, lowCell), new ReadingTree(high, highCell));
    }
}
