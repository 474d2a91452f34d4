namespace Swarmdeck.Core.Input;

/// <summary>Errors for names that are not among the known ones.</summary>
public static class Spelling
{
    private const int LongestQuoted = 60;

    /// <summary>"Unknown preset 'taipan159'. Did you mean 'taipan-159'? Known: ..."</summary>
    public static InputException Unknown(string what, string given, IEnumerable<string> known, string? place = null)
    {
        var names = known.ToList();
        given = given.Length > LongestQuoted ? given[..LongestQuoted] + "…" : given;
        var message = $"Unknown {what} '{given}'{(place is null ? "" : $" in {place}")}.";
        if (names.MinBy(name => EditDistance(given, name)) is { } nearest)
            message += $" Did you mean '{nearest}'?";
        return new InputException(names.Count is > 1 and <= 16 ? $"{message} Known: {string.Join(", ", names)}." : message);
    }

    /// <summary>The one of <paramref name="known"/> that has the given name.</summary>
    public static T Pick<T>(string what, string given, IEnumerable<T> known, Func<T, string> nameOf)
    {
        var all = known.ToList();
        var index = all.FindIndex(one => nameOf(one) == given);
        return index >= 0 ? all[index] : throw Unknown(what, given, all.Select(nameOf));
    }

    /// <summary>The known name that is the given one, or the only one that differs from it in nothing but letter case.</summary>
    public static string InAnyCase(string what, string given, IEnumerable<string> known)
    {
        var all = known.ToList();
        if (all.Contains(given))
            return given;

        var alike = all.FindAll(name => name.Equals(given, StringComparison.OrdinalIgnoreCase));
        return alike is [var only] ? only : throw Unknown(what, given, all);
    }

    private static int EditDistance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 1; i <= a.Length; i++)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= b.Length; j++)
            {
                var change = char.ToUpperInvariant(a[i - 1]) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1;
                var above = row[j];
                row[j] = Math.Min(diagonal + change, Math.Min(above, row[j - 1]) + 1);
                diagonal = above;
            }
        }

        // Letters that the name adds cost little, so that a key without its unit finds the key with it.
        return 4 * row[^1] - 3 * Math.Max(0, b.Length - a.Length);
    }
}
