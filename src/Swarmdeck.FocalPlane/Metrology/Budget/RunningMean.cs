namespace Swarmdeck.FocalPlane.Metrology.Budget;

/// <summary>The plain mean of the first values, and from then on one that forgets at the same rate.</summary>
/// <param name="memory">The weight that it holds at most.</param>
public sealed class RunningMean(double memory)
{
    public double Value { get; private set; }

    /// <summary>Of the values in it; zero while there are none.</summary>
    public double Weight { get; private set; }

    public void Add(double value, double weight = 1)
    {
        Weight = Math.Max(weight, Math.Min(Weight + weight, memory));
        Value += (value - Value) * weight / Weight;
    }

    public void Forget() => Weight = 0;
}
