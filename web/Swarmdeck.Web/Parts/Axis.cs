namespace Swarmdeck.Web.Parts;

/// <summary>A range that ends on round numbers, with about five ticks.</summary>
public sealed record Axis(double From, double To, double Step)
{
    public const int UsualSteps = 5;

    /// <summary>Adding zero turns a negative zero into one that prints with no sign.</summary>
    public IEnumerable<double> Ticks =>
        Enumerable.Range(0, (int)Math.Round((To - From) / Step) + 1).Select(n => Math.Round(From + n * Step, 10) + 0.0);

    public static Axis Over(double least, double most)
    {
        if (most - least < 1e-9)
        {
            // One value has no range, so it is given one around it.
            var margin = least == 0 ? 1 : Math.Abs(least) / 2;
            least -= margin;
            most += margin;
        }

        var rough = (most - least) / UsualSteps;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * (rough / power) switch { > 5 => 10, > 2 => 5, > 1 => 2, _ => 1 };
        return new Axis(Math.Floor(least / step) * step, Math.Ceiling(most / step) * step, step);
    }

    public double ShareOf(double value) => (value - From) / (To - From);
}
