using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.FocalPlane.Nights;

/// <summary>Follows the fibres that a change of field put on target, from then until their exposure is over.</summary>
/// <param name="placed">Their robots' places in the layout.</param>
internal sealed class FibreWatch(IPositioner positioner, IReadOnlyList<int> placed)
{
    /// <summary>A fibre that has left its target has spoilt its spectrum, even if it comes back.</summary>
    private readonly List<int> staying = [.. placed];

    /// <summary>How many have stayed on target throughout.</summary>
    /// <exception cref="FibresLostException">So many have not that the field must be placed again.</exception>
    public int Look()
    {
        staying.RemoveAll(positioner.HasLeftTarget);
        var lost = placed.Count - staying.Count;
        return lost > FieldYield.MostLostShare * placed.Count
            ? throw new FibresLostException($"{lost} of its {placed.Count} fibres have left their targets.")
            : staying.Count;
    }
}

internal sealed class FibresLostException(string message) : Exception(message);
