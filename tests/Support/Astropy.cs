namespace Swarmdeck.Tests;

/// <summary>Runs Python with astropy, as a reader and writer of astronomers' formats that shares nothing with ours.</summary>
internal static class Astropy
{
    private const string Python = "/usr/bin/python3";

    private static readonly Lazy<Task<bool>> Present =
        new(async () => File.Exists(Python) && (await Shell.RunAsync(Python, "-c", "import astropy")).ExitCode == 0);

    /// <summary>What the script printed. Without astropy the test is skipped, or fails where SWARMDECK_REQUIRE_SHARED is set.</summary>
    public static async Task<string> RunAsync(string script, params string[] arguments)
    {
        if (!await Present.Value)
            return Needs.Missing<string>($"astropy for {Python} (the package python3-astropy)");

        var result = await Shell.RunAsync(Python, ["-c", script, .. arguments]);
        Assert.True(result.ExitCode == 0, result.Errors);
        return result.Output;
    }
}
