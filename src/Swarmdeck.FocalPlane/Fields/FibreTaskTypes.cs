using Swarmdeck.Contracts;
using Swarmdeck.Core.Tasks;

namespace Swarmdeck.FocalPlane.Fields;

public static class FibreTaskTypes
{
    /// <summary>A fibre kind's task types as they are offered: the shared ones, then its own, and last the camera's upkeep.</summary>
    /// <param name="own">The class in Contracts that declares the kind's own.</param>
    public static IReadOnlyList<TaskType> With(Type own) =>
        [.. TaskTypes.DeclaredIn(typeof(FibreTasks), own).OrderBy(type => type == FibreTasks.CalibrateCamera)];
}
