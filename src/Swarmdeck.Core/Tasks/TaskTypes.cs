using System.Reflection;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Tasks;

public static class TaskTypes
{
    /// <summary>The static properties of some classes in Contracts that declare a task type, in the order of their source.</summary>
    public static IReadOnlyList<TaskType> DeclaredIn(params Type[] classes) =>
    [
        .. classes
            .SelectMany(one => one.GetProperties(BindingFlags.Public | BindingFlags.Static).OrderBy(property => property.MetadataToken))
            .Select(property => property.GetValue(null))
            .OfType<TaskType>(),
    ];

    public static IReadOnlyList<string> Names(this IEnumerable<TaskType> types) => [.. types.Select(type => type.Name)];
}
