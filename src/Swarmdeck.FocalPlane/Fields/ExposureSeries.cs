namespace Swarmdeck.FocalPlane.Fields;

/// <summary>A field's targets, shared among exposures that are taken in turn. It is stored as it is.</summary>
/// <param name="Exposures">For each, the robots' ids by target id.</param>
/// <param name="Next">The first that has not been finished, from 0.</param>
public sealed record ExposureSeries(IReadOnlyList<Dictionary<string, string>> Exposures, int Next)
{
    /// <summary>The series once so many more exposures are finished. After the last comes the first.</summary>
    public ExposureSeries After(int finished) => this with { Next = (Next + finished) % Exposures.Count };

    /// <summary>The targets that belong to other exposures and not to the next.</summary>
    public HashSet<string> TargetsElsewhere() => [.. Exposures.SelectMany(seats => seats.Keys).Except(Exposures[Next].Keys)];
}
