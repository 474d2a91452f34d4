using Swarmdeck.FocalPlane.Metrology.Budget;

namespace Swarmdeck.Starbugs.Control.Motion;

internal enum LandingStep
{
    /// <summary>Another frame would say more than another move.</summary>
    Wait,
    Move,
    Settled,
}

/// <summary>Decides, frame by frame, whether a bug at the end of its track should move again or be looked at for longer.</summary>
/// <remarks>
/// Each frame at rest narrows the doubt and so widens the window, and each move throws those frames away. So a bug moves as soon as it
/// looks to be outside the window that it could ever have, and otherwise waits for its present window to take it in.
/// </remarks>
internal static class Landing
{
    /// <summary>Inside the margin that assignment leaves at each goal, so the next plan starts within every limit.</summary>
    private const double ParkingWindowUm = 8;

    // A bug settles inside this share of its window, so that it still reads as on target a moment later. The share grows with the frames
    // behind its mean, which then has less left to change.
    private const double FirstAimShare = 0.8;
    private const double LastAimShare = 0.9;
    private const double FramesToLastAim = 16;

    /// <summary>
    /// A bug waits while it is within this many deviations of its aim. On rough plates 0 took 16% longer, and 1 took 27%.
    /// </summary>
    private const double PatienceDeviations = 0.5;

    // A move carries the noise of the measurement that it was made from. So none is made until that noise is under this share of the aim,
    // unless the error is this many times the noise.
    private const double SteadyShare = 0.75;
    private const double ClearDeviations = 3;

    /// <param name="tolerance">Null for a bug that only parks.</param>
    public static LandingStep Next(Bug bug, double errorUm, Tolerance? tolerance, bool hasSettled)
    {
        var frames = bug.FramesAtRest;
        var noiseUm = bug.Uncertainty.NoiseUm(Math.Max(1, frames));
        var leastUm = bug.Uncertainty.TotalUm(Uncertainty.MostFrames);
        if (tolerance is not { } wanted || !wanted.IsMetBy(leastUm))
            return NextUnproven(frames, errorUm, Math.Max(tolerance?.WidestUm ?? ParkingWindowUm, 2 * noiseUm), hasSettled);

        var share = hasSettled ? 1 : double.Lerp(FirstAimShare, LastAimShare, Math.Min(1, frames / FramesToLastAim));
        if (frames >= Bug.FewestFrames && errorUm <= share * wanted.WindowUm(bug.Uncertainty.TotalUm(frames)))
            return LandingStep.Settled;

        var aimUm = FirstAimShare * wanted.WindowUm(leastUm);
        var mayYetSettle = errorUm <= aimUm + PatienceDeviations * noiseUm;
        var wouldChaseNoise = noiseUm > SteadyShare * aimUm && errorUm < ClearDeviations * noiseUm;
        return (mayYetSettle || wouldChaseNoise) && frames < Uncertainty.MostFrames ? LandingStep.Wait : LandingStep.Move;
    }

    /// <summary>
    /// Where nothing is to be claimed, a bug is only put as near as it can be seen to be. Noise must not send it hunting.
    /// </summary>
    private static LandingStep NextUnproven(int frames, double errorUm, double windowUm, bool hasSettled)
    {
        if (errorUm > (hasSettled ? 2 : 1) * windowUm)
            return LandingStep.Move;
        return frames >= Bug.FewestFrames ? LandingStep.Settled : LandingStep.Wait;
    }
}
