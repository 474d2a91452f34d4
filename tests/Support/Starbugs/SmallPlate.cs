using System.Globalization;
using Swarmdeck.Contracts;

namespace Swarmdeck.Tests;

/// <summary>
/// A Starbug instrument of 37 bugs in two groups, and fields for it: small enough to configure hundreds of times in a test.
/// </summary>
internal static class SmallPlate
{
    public const int Bugs = 37;
    public const double RaDeg = 150;
    public const double DecDeg = -30;

    private const double RadiusDeg = 1.5;

    public static InstallationSpec Spec(string id = "small", double timeScale = 40, int seed = 1) => new()
    {
        Id = id,
        Kind = "starbugs",
        Layout = "id,x_mm,y_mm,group\n" + string.Join('\n', Homes().Select((home, n) => $"{n + 1},{home.X:0.000},{home.Y:0.000},{n % 2}")),
        Driver = new DriverSpec { TimeScale = timeScale, Seed = seed },
    };

    public static Field Field(int seed, int count = 60)
    {
        var random = new Random(seed);
        var targets = Enumerable.Range(1, count).Select(n =>
        {
            var offset = Vec2.FromDegrees(360 * random.NextDouble()) * (RadiusDeg * Math.Sqrt(random.NextDouble()));
            return new Target($"T{n}", RaDeg + offset.X / Vec2.FromDegrees(DecDeg).X, DecDeg + offset.Y);
        });
        return new Field { Id = $"f{seed}", Name = $"Field {seed}", RaDeg = RaDeg, DecDeg = DecDeg, Targets = [.. targets] };
    }

    public static string Catalogue(int seed) =>
        "id,ra,dec\n" + string.Join(
            '\n', Field(seed).Targets.Select(t => string.Create(CultureInfo.InvariantCulture, $"{t.Id},{t.RaDeg},{t.DecDeg}")));

    private static IEnumerable<Vec2> Homes() =>
        from q in Enumerable.Range(-3, 7)
        from r in Enumerable.Range(-3, 7)
        where Math.Abs(q + r) <= 3
        select (new Vec2(q, 0) + Vec2.FromDegrees(60) * r) * 22;
}
