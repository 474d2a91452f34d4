using Swarmdeck.Contracts;
using Swarmdeck.Files;

namespace Swarmdeck.Sites.Model;

/// <summary>Gathers the findings about a site. Each sort is capped, and a rule or a key that is met many times makes one finding.</summary>
public sealed class SiteNotes
{
    private const int MostOfOneCode = 50;
    private const int MostRulesNamed = 3;
    private const int MostKeysNamed = 20;

    private readonly List<SiteFinding> findings = [];
    private readonly OrderedDictionary<SiteFindingCode, int> counts = [];
    private readonly OrderedDictionary<string, Mentions> rules = [];
    private readonly OrderedDictionary<string, Mentions> lists = [];

    /// <summary>To be set before a finding with a point is added.</summary>
    public Levels Levels { get; set; } = Levels.None;

    /// <summary>Says how the file was read.</summary>
    public void Note(string message, Vec2? planeM = null) => Add(SiteFindingCode.Note, message, planeM);

    public void Add(SiteFindingCode code, string message, Vec2? planeM = null, string? subject = null)
    {
        counts[code] = counts.GetValueOrDefault(code) + 1;
        if (counts[code] <= MostOfOneCode)
            findings.Add(Finding(code, message, planeM, subject));
    }

    /// <param name="rule">What follows "Robots are not held to": "the load restrictions of edges".</param>
    /// <param name="subject">The id of what has it.</param>
    public void NotKept(string rule, string subject, Vec2? planeM) => Mention(rules, rule, subject, planeM);

    /// <param name="lead">The words before a list of names: "These properties are not used".</param>
    public void List(string lead, string name) => Mention(lists, lead, name, planeM: null);

    public List<SiteFinding> ToList()
    {
        List<SiteFinding> all = [.. findings];
        foreach (var (code, count) in counts.Where(count => count.Value > MostOfOneCode))
            all.Add(new SiteFinding(code, $"{count - MostOfOneCode} more findings of the sort {code} are not listed."));
        foreach (var (rule, met) in rules)
        {
            var message = $"Robots are not held to {rule}: {met.InWords(MostRulesNamed)}.";
            all.Add(Finding(SiteFindingCode.RuleNotKept, message, met.FirstM, met.Names.Keys.First()));
        }
        foreach (var (lead, met) in lists)
            all.Add(new SiteFinding(SiteFindingCode.Note, $"{lead}: {met.InWords(MostKeysNamed)}."));
        return all;
    }

    private static void Mention(OrderedDictionary<string, Mentions> all, string key, string name, Vec2? planeM)
    {
        if (!all.TryGetValue(key, out var mentions))
        {
            mentions = new Mentions(planeM);
            all.Add(key, mentions);
        }
        mentions.Names.TryAdd(name, true);
    }

    private SiteFinding Finding(SiteFindingCode code, string message, Vec2? planeM, string? subject)
    {
        var finding = new SiteFinding(code, message) { Subject = subject };
        return planeM is { } point ? finding with { Level = Levels.At(point)?.Id, AtM = Roadmap.Key(Levels.ToOwn(point)) } : finding;
    }

    private sealed record Mentions(Vec2? FirstM)
    {
        /// <summary>A set that keeps its order.</summary>
        public OrderedDictionary<string, bool> Names { get; } = [];

        public string InWords(int most)
        {
            var named = string.Join(", ", Names.Keys.Take(most).Select(name => Notes.Quote(name)));
            return Names.Count > most ? $"{named} and {Names.Count - most} more" : named;
        }
    }
}
