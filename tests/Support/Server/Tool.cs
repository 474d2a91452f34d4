using System.Diagnostics;

namespace Swarmdeck.Tests;

/// <summary>The <c>swarmdeck</c> command, as built beside these tests.</summary>
internal static class Tool
{
    public static string Configuration { get; } = new DirectoryInfo(AppContext.BaseDirectory).Parent.Name;

    public static ProcessStartInfo StartInfo(params string[] arguments)
    {
        var program = Path.Combine(Checkout.Root, "src", "Swarmdeck.Server", "bin", Configuration, "net10.0", "Swarmdeck.Server.dll");
        var start = new ProcessStartInfo("dotnet", [program, .. arguments]);
        ForgetSettings(start);
        return start;
    }

    /// <summary>Keeps a program from the servers and databases of whoever runs the tests.</summary>
    public static void ForgetSettings(ProcessStartInfo start)
    {
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("SWARMDECK_", StringComparison.Ordinal)).ToList())
            start.Environment.Remove(name);
    }

    public static Task<ShellResult> RunAsync(params string[] arguments) => Shell.RunAsync(StartInfo(arguments));
}
