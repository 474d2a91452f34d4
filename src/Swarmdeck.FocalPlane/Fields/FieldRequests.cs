using Swarmdeck.Core.Input;

namespace Swarmdeck.FocalPlane.Fields;

/// <summary>The parameters of a <c>configureField</c> task.</summary>
internal sealed record ConfigureRequest
{
    public required string FieldId { get; init; }

    public DateTime? Time { get; init; }

    public double? ExposureS { get; init; }

    public string? Method { get; init; }
}

/// <summary>The parameters of a <c>tweak</c> task, which acts on the field in place.</summary>
internal sealed record TweakRequest(DateTime? Time = null, double? ExposureS = null);

internal sealed record ParkRequest(string? Method = null);

/// <summary>The parameters of a <c>prepareRoutes</c> task.</summary>
internal sealed record PrepareRequest
{
    public required IReadOnlyList<string> FieldIds { get; init; }

    public DateTime? Time { get; init; }

    public string? Method { get; init; }
}

/// <summary>Checks that several requests share.</summary>
internal static class FieldLimits
{
    public const int MostFields = 500;

    public static void CheckExposure(double? exposureS, string key) => Require.InRange(exposureS ?? 0, 0, 86_400, key);

    public static void CheckTime(DateTime? time, string key) => Require.InRange(time?.Year ?? 2000, 1900, 2200, $"The year of {key}");
}
