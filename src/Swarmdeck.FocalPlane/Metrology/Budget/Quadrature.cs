namespace Swarmdeck.FocalPlane.Metrology.Budget;

/// <summary>Independent errors add as their squares do.</summary>
public static class Quadrature
{
    public static double Sum(double a, double b, double c = 0) => Math.Sqrt(a * a + b * b + c * c);

    /// <summary>What is left of an error without one of its parts; nothing, if the part seems the larger.</summary>
    public static double Less(double whole, double part) => Math.Sqrt(Math.Max(0, whole * whole - part * part));
}
