using System.Text.Json;
using System.Text.Json.Serialization;
using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Planning;

/// <summary>A <see cref="PlanningJob{TIn, TOut}"/> as another node sees it.</summary>
public interface IPlanningJob
{
    /// <summary>Unique among all kinds.</summary>
    string Name { get; }

    byte[] Run(byte[] input, CancellationToken cancellation);
}

/// <summary>
/// A long piece of planning that is a function of plain data, so that any node can do it. Its kind lists it in <c>IKind.Jobs</c>.
/// </summary>
public sealed class PlanningJob<TIn, TOut>(string name, Func<TIn, CancellationToken, TOut> plan) : IPlanningJob
{
    private readonly JsonSerializerOptions json = new(WireJson.Options)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.Never,
    };

    public string Name => name;

    public byte[] Run(byte[] input, CancellationToken cancellation) => Pack(Plan(Unpack<TIn>(input), cancellation));

    internal TOut Plan(TIn input, CancellationToken cancellation) => plan(input, cancellation);

    internal byte[] Pack<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, json);

    internal T Unpack<T>(byte[] bytes) => JsonSerializer.Deserialize<T>(bytes, json)!;
}
