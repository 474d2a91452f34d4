namespace Swarmdeck.Arms.Drivers;

/// <summary>What control must allow for in one sort of driver.</summary>
/// <param name="HasCamera">Without one, the encoders are trusted.</param>
/// <param name="KeepsWallTime">Its robots move by the wall clock, whatever the installation's clock does.</param>
/// <param name="LeadS">From the start command to the beginning of the tracks.</param>
internal sealed record DriverTraits(bool HasCamera, bool KeepsWallTime, double LeadS)
{
    /// <summary>Those of the simulator, and of an adapter.</summary>
    public static DriverTraits Usual { get; } = new(HasCamera: true, KeepsWallTime: false, LeadS: 0);

    /// <summary>Its science fibres are just where the layout has them, which only the ideal simulator can say.</summary>
    public bool HasExactFibres { get; init; }
}
