using Xunit.v3;

namespace Swarmdeck.Tests;

/// <summary>Leaves a test or a class out of <c>tests/run.sh quick</c>: it starts other programs, or runs for many seconds.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class SlowAttribute : Attribute, ITraitAttribute
{
    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new("Speed", "Slow")];
}
