using Swarmdeck.Arms.Drivers;
using Swarmdeck.Core.Control;

namespace Swarmdeck.Arms.Control;

/// <summary>Keeps count of the runs that are broken off within one task. A robot's second failure takes it out of service.</summary>
internal sealed class MoveFailures(ArmArray array)
{
    /// <summary>Each replan follows the failure of some robot. After this many, the array is in no state to observe.</summary>
    private const int MostReplans = 20;

    private readonly HashSet<string> forgivenIds = [];
    private int replans;

    /// <exception cref="InstallationFaultException">So many failed together that they are not to blame.</exception>
    /// <exception cref="TaskFailedException">Too many runs have been broken off.</exception>
    public void Note(RunOutcome outcome)
    {
        var failed = outcome.Culprits.Count;
        if (ArrayWatch.IsCommonFailure(failed, array.Robots.Count))
            throw new InstallationFaultException(Alarms.DroppedLink($"{failed} robots failed together; {outcome.Trouble}."));

        replans++;
        if (replans > MostReplans)
            throw new TaskFailedException($"The move was halted {MostReplans} times, by one robot after another.");

        foreach (var culprit in outcome.Culprits)
            Blame(culprit);
    }

    private void Blame(Refusal culprit)
    {
        // An adapter may name a robot that the layout does not have.
        if (array.Find(culprit.Id) is not { } robot)
            return;

        var isFirstFailure = forgivenIds.Add(robot.Id);
        if (!isFirstFailure)
            array.Roster.TakeOut(Alarms.Stuck(robot, culprit.Reason));
    }
}
