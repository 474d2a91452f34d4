using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Model;

/// <summary>All that is fixed about one installation.</summary>
/// <param name="TetherM">The length of the tether, as set or as worked out from the place.</param>
internal sealed record Worksite(Place Place, SurveySettings Settings, double TetherM)
{
    public TetherVerifier Verifier => new(Place, TetherM, Settings.MaxTurnDeg);
}
