using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Starbugs.Drivers;

/// <summary>Steps along the bug's own x axis, then along its y axis; or turning steps. Negative counts go the other way.</summary>
/// <param name="Bug">Its place in the layout.</param>
internal readonly record struct BugMove(int Bug, Drive Drive, int XSteps, int YSteps, int TurnSteps = 0)
{
    public int WalkingSteps => Math.Abs(XSteps) + Math.Abs(YSteps);
}

/// <summary>A frequency and voltage to drive a bug at, and the step of an ideal bug.</summary>
/// <param name="StepsPerTick">The most that one move has.</param>
internal sealed record Drive(int Index, double FrequencyHz, double VoltageV, double StepMm, int StepsPerTick)
{
    public bool IsFast => Index == 0;

    /// <summary>How far an ideal bug gets in one move.</summary>
    public double StrideMm => StepsPerTick * StepMm;
}

/// <summary>The ways of driving a bug, from the settings. Bugs turn at the fast drive only.</summary>
internal sealed record Electronics(Drive Fast, Drive Precise, double TurnStepDeg, double TickS)
{
    /// <summary>A shorter move could be swallowed whole by stiction, and so says nothing of whether a bug is stuck.</summary>
    public const int FewestTellingSteps = 8;

    /// <summary>However long a tick is, a bug is measured again after this far, so that it cannot stray beyond its plan's margin.</summary>
    private const double MostStrideMm = 0.6;

    public IReadOnlyList<Drive> All => [Fast, Precise];

    /// <exception cref="InputException">The drives could not place a bug.</exception>
    public static Electronics Of(StarbugSettings settings)
    {
        var fast = DriveOf(0, settings.FastDrive, "settings.fastDrive");
        var precise = DriveOf(1, settings.PreciseDrive, "settings.preciseDrive");
        if (precise.StepMm > fast.StepMm || (precise.FrequencyHz, precise.VoltageV) == (fast.FrequencyHz, fast.VoltageV))
            throw new InputException("settings.preciseDrive must differ from fastDrive in frequency or voltage, and make no longer steps.");
        return new Electronics(fast, precise, settings.TurnStepDeg, settings.TickS);

        Drive DriveOf(int index, StarbugDrive drive, string key)
        {
            var steps = (int)Math.Min(drive.FrequencyHz * settings.TickS, 1000 * MostStrideMm / drive.StepUm);
            if (steps < FewestTellingSteps)
                throw new InputException($"{key} makes {steps} steps in a tick of {settings.TickS} s, and must make {FewestTellingSteps}.");
            return new Drive(index, drive.FrequencyHz, drive.VoltageV, drive.StepUm / 1000, steps);
        }
    }
}
