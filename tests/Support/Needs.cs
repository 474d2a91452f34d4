using System.Diagnostics.CodeAnalysis;

namespace Swarmdeck.Tests;

internal static class Needs
{
    /// <summary>Skips a test for want of something, or fails it where SWARMDECK_REQUIRE_SHARED is set, as it is in CI.</summary>
    [DoesNotReturn]
    public static T Missing<T>(string what)
    {
        Assert.False(Environment.GetEnvironmentVariable("SWARMDECK_REQUIRE_SHARED") is { Length: > 0 }, $"Needs {what}.");
        Assert.Skip($"Needs {what}.");
        throw new InvalidOperationException();
    }

    /// <summary>The first of some programs that is on the PATH.</summary>
    public static string Program(params string[] names) =>
        names.SelectMany(
            name => Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists) ?? Missing<string>($"{names[0]} on the PATH");
}
