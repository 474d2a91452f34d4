using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Input;
using Swarmdeck.Files;

namespace Swarmdeck.Server.Commands;

/// <summary>A command's files and streams: results go to <c>--out</c> or standard output, and messages to standard error.</summary>
internal static class Terminal
{
    private const long LargestTextBytes = 256 << 20;

    private static readonly JsonSerializerOptions Compact = new(WireJson.Options) { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
    private static readonly JsonSerializerOptions Indented = new(Compact) { WriteIndented = true };

    public static Option<string?> Out { get; } =
        new("--out", "-o") { Description = "Write the result here and not to standard output.", HelpName = "FILE" };

    public static Option<int> Seed { get; } =
        new("--seed") { Description = "Seeds every random choice.", DefaultValueFactory = _ => 1, HelpName = "N" };

    public static Option<string?> Method { get; } =
        new("--method") { Description = "The method, by name; best by default.", HelpName = "NAME" };

    public static IProgress<string> Progress { get; } = new ErrorStream();

    /// <summary>The flag for an option's key: <c>raUnit</c> is <c>--ra-unit</c>.</summary>
    public static string FlagOf(string key) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(key)}";

    /// <summary>A user's text can hold control characters, which a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '?' : c));

    public static void Say(string message) => Console.Error.WriteLine(Printable(message));

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
            Say($"warning: {warning}");
    }

    /// <summary>Reads a file, and puts its name before any error in it.</summary>
    public static T Read<T>(string path, Func<Stream, T> read)
    {
        if (!File.Exists(path))
            throw new InputException(Directory.Exists(path) ? $"{path} is a folder, not a file." : $"There is no file {path}.");
        using var stream = Seekable(File.OpenRead(path));
        return In(path, () => read(stream));
    }

    public static T In<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}") { Option = error.Option, Choices = error.Choices };
        }
    }

    public static string ReadText(string path) => Read(path, stream => TextFile.ReadAll(stream, LargestTextBytes));

    public static JsonElement ReadJson(string path) => StrictJson.Parse(ReadText(path), path);

    /// <summary>A file is replaced only once the whole result is written.</summary>
    public static void Write(ParseResult parsed, Action<Stream> write)
    {
        using var result = new MemoryStream();
        write(result);
        if (parsed.GetValue(Out) is { } path)
        {
            File.WriteAllBytes(path, result.ToArray());
            return;
        }

        using var output = Console.OpenStandardOutput();
        output.Write(result.ToArray());
    }

    public static void WriteJson<T>(ParseResult parsed, T value, bool indented = false) => Write(parsed, stream =>
    {
        JsonSerializer.Serialize(stream, value, indented ? Indented : Compact);
        stream.Write("\n"u8);
    });

    /// <summary>Readers look ahead and go back, which a pipe does not allow.</summary>
    private static FileStream Seekable(FileStream stream)
    {
        if (stream.CanSeek)
            return stream;
        using (stream)
        {
            var copy = File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);
            stream.CopyTo(copy);
            copy.Position = 0;
            return copy;
        }
    }

    private sealed class ErrorStream : IProgress<string>
    {
        public void Report(string value) => Say(value);
    }
}
