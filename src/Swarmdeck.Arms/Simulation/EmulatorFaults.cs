using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;

namespace Swarmdeck.Arms.Simulation;

/// <summary>Reads a fault for the CAN emulator, from its command line or from a <c>SIM FAULT</c> line.</summary>
internal static class EmulatorFaults
{
    /// <param name="text"><c>TYPE [ROBOT [SECONDS]]</c>, with - for no robot. Colons will do for the spaces.</param>
    public static Fault Parse(string text, ArmInstrument instrument, bool hasCamera)
    {
        var words = text.Split([' ', ':'], StringSplitOptions.RemoveEmptyEntries);
        var known = Spelling.Pick("fault type", words.FirstOrDefault(""), SimulatedFaults.Known, info => info.Type);

        var robotId = words is [_, not "-", ..] ? words[1] : null;
        if (known.NeedsRobot && !instrument.IndexOf.ContainsKey(robotId ?? ""))
            throw new InputException($"A {known.Type} fault needs the id of one of the robots.");
        if (!known.NeedsRobot && robotId is not null)
            throw new InputException($"A {known.Type} fault takes no robot.");
        if (!hasCamera && known.Type is SimulatedFaults.DarkFibre or SimulatedFaults.LostFrames)
            throw new InputException($"The CAN emulator was started without --camera, so it cannot suffer {known.Type}.");

        double? durationS = words.Length > 2 ? SecondsOf(words[2]) : null;
        if (known.Type == SimulatedFaults.DroppedLink && durationS is null)
            throw new InputException("A droppedLink fault needs a duration here, as no word to mend it could arrive.");
        return new Fault { Type = known.Type, RobotId = robotId, DurationS = durationS };
    }

    private static double SecondsOf(string word)
    {
        var seconds = double.TryParse(word, CultureInfo.InvariantCulture, out var given) ? given : double.NaN;
        return Require.InRange(seconds, 0.001, 1e6, "A fault's seconds");
    }
}
