namespace Swarmdeck.Tests;

/// <summary>Finds files in the checkout and in the reference data beside it.</summary>
internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path under <c>../shared</c>. Without it the test is skipped, or fails where SWARMDECK_REQUIRE_SHARED is set.</summary>
    public static string Shared(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        return Path.Exists(path) ? path : Needs.Missing<string>($"the reference data ../shared/{relativePath}");
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Dashboard.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run only inside a checkout.");
        return folder.FullName;
    }
}
