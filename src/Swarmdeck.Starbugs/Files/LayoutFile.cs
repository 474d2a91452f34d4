using System.Globalization;
using Swarmdeck.Contracts;
using Swarmdeck.Files;
using Swarmdeck.Starbugs.Model;

namespace Swarmdeck.Starbugs.Files;

/// <summary>Reads CSV with the columns bug_id, x_mm, y_mm and role.</summary>
internal static class LayoutFile
{
    public static StarbugLayout Read(Stream stream) => new(
        new StarbugGeometry(),
        [.. TextFile.ReadAll(stream, 1 << 20).Trim().Split('\n').Skip(1).Select(line => line.Trim().Split(',')).Select((row, i) => new BugHome(
            row[0], new Vec2(double.Parse(row[1], CultureInfo.InvariantCulture), double.Parse(row[2], CultureInfo.InvariantCulture)), row[3] == "guide", i / StarbugLayout.GroupSize))]);
}
