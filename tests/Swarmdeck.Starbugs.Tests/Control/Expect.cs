using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Tests.Control;

internal static class Expect
{
    /// <summary>By the simulator's truth, no two bugs or umbilicals touched and every bug in service that has a target is on it.</summary>
    public static void Configured(FieldResult result, int atLeast = 25)
    {
        var working = result.Robots.Where(fibre => fibre is { TargetId: not null, Status: not FibreStatus.Disabled }).ToList();
        Assert.Equal((0, 0), (result.Collisions, result.Tangles));
        Assert.InRange(working.Count, atLeast, result.Robots.Count);
        Assert.All(working, fibre => Assert.True(fibre is { Status: FibreStatus.OnTarget, TrueErrorUm: <= 4.5 }, $"{fibre}"));
    }
}
