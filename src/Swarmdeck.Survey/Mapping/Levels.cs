using Swarmdeck.Contracts;

namespace Swarmdeck.Survey.Mapping;

/// <summary>What a peak is measured against.</summary>
/// <param name="SuspectRise">A peak that rises more above the background is a suspected leak.</param>
/// <param name="FirmRise">One that rises less than this is faint.</param>
internal sealed record Levels(Func<Vec2, double> BackgroundAt, double NoiseStd, double SuspectRise, double FirmRise)
{
    public double RiseOf(SurveyReading reading) => reading.Value - BackgroundAt(reading.AtM);
}
