using System.Reflection;
using Swarmdeck.Core.Kinds;
using Swarmdeck.FocalPlane.Fields;

namespace Swarmdeck.Server.Manual;

/// <summary>Where alarms and commands are declared, and to which installations those of each place apply.</summary>
internal static class DeclaringAssemblies
{
    public static IEnumerable<(string Scope, Assembly Assembly)> Of(IEnumerable<IKind> kinds) =>
    [
        ("Every kind", typeof(IKind).Assembly),
        ("Every kind", typeof(DeclaringAssemblies).Assembly),
        ("Both fibre kinds", typeof(IFibreKind).Assembly),
        .. kinds.Select(kind => (kind.Info.Title, kind.GetType().Assembly)),
    ];
}
