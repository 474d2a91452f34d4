using System.Text.Json;
using System.Text.Json.Serialization;

namespace Swarmdeck.Contracts;

/// <summary>A point or a displacement in a plane, written as <c>[x, y]</c>.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct Vec2(double X, double Y)
{
    public double Length => Math.Sqrt(LengthSquared);

    public double LengthSquared => X * X + Y * Y;

    public static Vec2 operator +(Vec2 a, Vec2 b) => new(a.X + b.X, a.Y + b.Y);

    public static Vec2 operator -(Vec2 a, Vec2 b) => new(a.X - b.X, a.Y - b.Y);

    public static Vec2 operator -(Vec2 a) => new(-a.X, -a.Y);

    public static Vec2 operator *(Vec2 a, double factor) => new(a.X * factor, a.Y * factor);

    public static Vec2 operator *(double factor, Vec2 a) => a * factor;

    public static Vec2 operator /(Vec2 a, double divisor) => new(a.X / divisor, a.Y / divisor);

    /// <summary>The unit vector at an angle from +x towards +y.</summary>
    public static Vec2 FromDegrees(double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        return new Vec2(cos, sin);
    }

    public static Vec2 Lerp(Vec2 from, Vec2 to, double share) => from + (to - from) * share;

    public double Dot(Vec2 other) => X * other.X + Y * other.Y;

    public double Cross(Vec2 other) => X * other.Y - Y * other.X;

    public double DistanceTo(Vec2 other) => (this - other).Length;

    /// <summary>This vector turned from +x towards +y.</summary>
    public Vec2 Rotated(double degrees)
    {
        var turn = FromDegrees(degrees);
        return new Vec2(X * turn.X - Y * turn.Y, X * turn.Y + Y * turn.X);
    }

    public override string ToString() => FormattableString.Invariant($"({X:0.####}, {Y:0.####})");

    private sealed class Converter : JsonConverter<Vec2>
    {
        public override Vec2 Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.StartArray && TryNumber(ref reader, out var x) && TryNumber(ref reader, out var y)
                && reader.Read() && reader.TokenType == JsonTokenType.EndArray)
            {
                return new Vec2(x, y);
            }

            throw new JsonException("Expected two numbers, [x, y].");
        }

        public override void Write(Utf8JsonWriter writer, Vec2 value, JsonSerializerOptions options)
        {
            writer.WriteStartArray();
            writer.WriteNumberValue(value.X);
            writer.WriteNumberValue(value.Y);
            writer.WriteEndArray();
        }

        private static bool TryNumber(ref Utf8JsonReader reader, out double value)
        {
            value = 0;
            return reader.Read() && reader.TokenType == JsonTokenType.Number && reader.TryGetDouble(out value) && double.IsFinite(value);
        }
    }
}
