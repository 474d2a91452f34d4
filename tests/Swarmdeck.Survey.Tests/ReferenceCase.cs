using System.Text.Json;
using Swarmdeck.Contracts;
using Swarmdeck.Survey.Regression;

namespace Swarmdeck.Survey.Tests;

/// <summary>One of the files of values from scikit-learn.</summary>
internal sealed class ReferenceCase(string path)
{
    /// <summary>Its model: raw readings, with a noise variance of 0.2.</summary>
    public static FitOptions Options { get; } = new() { Standardise = false, NoiseStd = Math.Sqrt(0.2) };

    public JsonElement Json { get; } = JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path));

    public Vec2[] Queries => Json.GetProperty("query_x").As<Vec2[]>();

    public SurveyReading[] Readings =>
        [.. Json.GetProperty("train_x").As<Vec2[]>().Zip(
            Json.GetProperty("train_y").As<double[]>(), (at, value) => new SurveyReading(at, value))];

    public double BestLikelihood => Json.GetProperty("optimised").GetProperty("best_log_marginal_likelihood").GetDouble();
}
