namespace Swarmdeck.Fleet.Model;

internal static class Words
{
    /// <summary>"1 robot", "2 robots".</summary>
    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
