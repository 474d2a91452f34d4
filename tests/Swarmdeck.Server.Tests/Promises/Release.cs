using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Swarmdeck.Server.Tests.Promises;

/// <summary>What one release stored and answered, as tests/Released/record.py kept it.</summary>
internal sealed class Release(string commit)
{
    private static readonly string Folder = Path.Combine(Checkout.Root, "tests", "Released");

    /// <summary>Each folder is a release, so a new one is tested with no change here.</summary>
    public static IEnumerable<string> All => Directory.GetDirectories(Folder).Select(Path.GetFileName).Order();

    public string PathOf(string name) => Path.Combine(Folder, commit, name);

    public byte[] Unpack(string name)
    {
        using var packed = new GZipStream(File.OpenRead(PathOf($"{name}.gz")), CompressionMode.Decompress);
        using var plain = new MemoryStream();
        packed.CopyTo(plain);
        return plain.ToArray();
    }

    public JsonNode Json(string name) => JsonNode.Parse(Unpack(name));

    /// <summary>
    /// The places where a released answer is not within today's. Objects may have gained keys, and lists of items more items.
    /// </summary>
    public static IEnumerable<string> Losses(JsonNode released, JsonNode now, string path) => (released, now) switch
    {
        (JsonObject was, JsonObject keys) => was.SelectMany(key => (key.Key, keys.ContainsKey(key.Key)) switch
        {
            (_, false) => [$"{path}.{key.Key} is gone"],

            // An open patrol tells the time of the site's clock, which goes on.
            ("nowS", _) when (double)keys["nowS"] >= (double)key.Value => [],
            ("items", _) => LostItems(key.Value.AsArray(), keys["items"].AsArray(), path),
            _ => Losses(key.Value, keys[key.Key], $"{path}.{key.Key}"),
        }),
        (JsonArray was, JsonArray items) when was.Count == items.Count =>
            was.Index().SelectMany(item => Losses(item.Item, items[item.Index], $"{path}[{item.Index}]")),

        // The answers were recorded on SQLite, and PostgreSQL keeps a time to the microsecond.
        (JsonValue was, JsonValue value) when was.TryGetValue<DateTime>(out var then) && value.TryGetValue<DateTime>(out var time)
            && (time - then).Duration() < TimeSpan.FromMicroseconds(1) => [],
        _ => JsonNode.DeepEquals(released, now) ? [] : [$"{path} was {released?.ToJsonString()} and is {now?.ToJsonString()}"],
    };

    private static IEnumerable<string> LostItems(JsonArray released, JsonArray now, string path) =>
        released.Where(item => now.All(other => Losses(item, other, path).Any())).Select(item => $"{path} lacks {item.ToJsonString()}");
}
