namespace Swarmdeck.Tests;

internal static class Npm
{
    /// <summary>A folder that has these packages. It is kept beside the build, so only the first run fetches them.</summary>
    /// <param name="packages">Each with its exact version.</param>
    public static async Task<string> InstallAsync(string name, params string[] packages)
    {
        var folder = Directory.CreateDirectory(Path.Combine(Checkout.Root, "artifacts", "npm", name)).FullName;
        var receipt = Path.Combine(folder, "installed.txt");
        if (File.Exists(receipt) && File.ReadAllLines(receipt).SequenceEqual(packages))
            return folder;

        var run =
            await Shell.RunAsync(Needs.Program("npm"), ["install", "--prefix", folder, "--ignore-scripts", "--no-audit", .. packages]);
        if (run.ExitCode != 0)
            return Needs.Missing<string>($"the npm packages {string.Join(", ", packages)}: {run.Errors}");

        File.WriteAllLines(receipt, packages);
        return folder;
    }
}
