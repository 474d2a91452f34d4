using System.Text;
using Swarmdeck.Core.Input;
using Swarmdeck.Survey.Files;
using Swarmdeck.Survey.Planning;

namespace Swarmdeck.Survey.Control;

/// <summary>The keys of a <c>survey</c> task.</summary>
internal sealed record SurveyRequest
{
    public const string Exhaustive = "exhaustive", Ucb = "ucb", Best = "best";

    private const int MostSamples = 2000;

    public static IReadOnlyList<string> Methods { get; } = [Exhaustive, Ucb, Best];

    public string? Name { get; init; }

    public string? Method { get; init; }

    /// <summary>For <c>ucb</c>; by default the paper's best, (1, 0, 1).</summary>
    public UcbWeights? Weights { get; init; }

    /// <summary>
    /// For <c>best</c>: the share of the leaks that could be found which it must have ruled out or found before it stops.
    /// </summary>
    public double? Confidence { get; init; }

    /// <summary>Robot time, with the way back.</summary>
    public double? MaxTimeS { get; init; }

    public int? MaxSamples { get; init; }

    /// <summary>The id of an earlier survey's task.</summary>
    public string? CompareWith { get; init; }

    /// <summary>Forgets the blockages that earlier surveys met.</summary>
    public bool RetryBlocked { get; init; }

    /// <summary>This request with its defaults filled in.</summary>
    public SurveyRequest Checked()
    {
        var method = Spelling.Pick("method", Method ?? Best, Methods, name => name);
        if ((Weights is not null && method != Ucb) || (Confidence is not null && method != Best))
            throw new InputException($"weights are for the method {Ucb} and confidence is for {Best}, but the method is {method}.");
        Require.Text(Name ?? method, 100, "name");
        Require.InRange(MaxTimeS ?? 1, 1, 1e7, "maxTimeS");
        foreach (var weight in new[] { Weights?.Mean, Weights?.Uncertainty, Weights?.Seam })
            Require.InRange(weight ?? 0, 0, 1, "Each of the weights");
        return this with
        {
            Method = method,
            Weights = method == Ucb ? Weights ?? new UcbWeights(1, 0, 1) : null,
            Confidence = method == Best ? Require.InRange(Confidence ?? 0.99, 0.5, 1, "confidence") : null,
            MaxSamples = (int)Require.InRange(MaxSamples ?? MostSamples, 1, MostSamples, "maxSamples"),
        };
    }
}

/// <summary>The keys of a <c>map</c> task, which needs no rover. It takes its readings from one of the first three.</summary>
internal sealed record MapRequest
{
    private const int LargestBytes = 1 << 20;

    /// <summary>The text of a table.</summary>
    public string? Readings { get; init; }

    /// <summary>A table's file, of any format or encoding.</summary>
    public string? ReadingsBase64 { get; init; }

    /// <summary>The id of a survey's task, finished or not.</summary>
    public string? SurveyId { get; init; }

    public string? Name { get; init; }

    /// <summary>Whether uploaded readings were taken in this installation's place, and are in its layout's coordinates.</summary>
    public bool OnPlace { get; init; }

    public string? CompareWith { get; init; }

    /// <summary>How many places to suggest.</summary>
    public int Next { get; init; } = 5;

    public double? NoiseStd { get; init; }

    public string? XColumn { get; init; }

    public string? YColumn { get; init; }

    public string? ValueColumn { get; init; }

    public string? Encoding { get; init; }

    public string? Sheet { get; init; }

    /// <summary>Checks the request, and reads its table; null if it names a survey.</summary>
    public ReadingTable? Table()
    {
        if (new[] { Readings, ReadingsBase64, SurveyId }.Count(source => source is not null) != 1)
            throw new InputException("Give one of readings, readingsBase64 and surveyId.");
        if (CompareWith is not null && SurveyId is null && !OnPlace)
            throw new InputException("compareWith needs readings of this installation's place: set onPlace.");
        Require.Text(Name ?? "Map", 100, "name");
        Require.InRange(Next, 0, NextPlaces.Most, "next");
        Require.InRange(NoiseStd ?? 0, 0, 1e15, "noiseStd");
        if (SurveyId is not null)
            return null;

        using var file = new MemoryStream(Readings is not null ? new UTF8Encoding().GetBytes(Readings) : Decoded(ReadingsBase64!));
        return file.Length > LargestBytes
            ? throw new InputTooLargeException($"The readings are larger than the limit of {LargestBytes >> 20} MB.")
            : ReadingTable.Read(file, new ReadingOptions(XColumn, YColumn, ValueColumn, Encoding, Sheet));
    }

    private static byte[] Decoded(string text) =>
        System.Buffers.Text.Base64.IsValid(text)
            ? Convert.FromBase64String(text)
            : throw new InputException("readingsBase64 is not Base64.");
}

internal sealed record RetractRequest;
