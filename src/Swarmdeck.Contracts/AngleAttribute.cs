using System.Text.Json;
using System.Text.Json.Serialization;

namespace Swarmdeck.Contracts;

/// <summary>Marks a number of degrees that may also be typed as text in sexagesimal. It is always written as a number.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class AngleAttribute : JsonConverterAttribute
{
    /// <summary>Whether sexagesimal is in hours.</summary>
    public bool IsRightAscension { get; set; }

    public override JsonConverter CreateConverter(Type typeToConvert) => new Converter(IsRightAscension);

    private sealed class Converter(bool isRightAscension) : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String
                ? AngleText.Degrees(reader.GetString(), isRightAscension) ?? throw new JsonException("Expected an angle.")
                : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
    }
}
