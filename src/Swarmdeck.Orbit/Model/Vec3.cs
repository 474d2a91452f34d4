using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Swarmdeck.Orbit.Model;

/// <summary>A point or vector in space. In JSON it is [x, y, z].</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct Vec3(double X, double Y, double Z)
{
    public double LengthSquared => X * X + Y * Y + Z * Z;

    public double Length => Math.Sqrt(LengthSquared);

    public Vec3 Unit => this / Length;

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    public static Vec3 operator *(double scale, Vec3 a) => new(scale * a.X, scale * a.Y, scale * a.Z);

    public static Vec3 operator /(Vec3 a, double divisor) => 1 / divisor * a;

    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vec3 Cross(Vec3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    public double DistanceTo(Vec3 other) => (this - other).Length;

    public override string ToString() => $"({X}, {Y}, {Z})";

    internal Vec3 AtMost(double length) => LengthSquared > length * length ? length * Unit : this;

    /// <summary>Some unit vector at a right angle to this one.</summary>
    internal Vec3 Perpendicular() => Cross(Math.Abs(X) < Math.Abs(Z) ? new Vec3(1, 0, 0) : new Vec3(0, 0, 1)).Unit;

    internal Vec3 TurnedBy(Quaternion rotation)
    {
        var turned = Vector3.Transform(new Vector3((float)X, (float)Y, (float)Z), rotation);
        return new Vec3(turned.X, turned.Y, turned.Z);
    }

    /// <summary>The least distance from the origin of a point that starts here and moves at a velocity for some time.</summary>
    internal double LeastLength(Vec3 velocity, double duration) => (this + TimeOfLeastLength(velocity, duration) * velocity).Length;

    internal double TimeOfLeastLength(Vec3 velocity, double duration) =>
        velocity.LengthSquared > 0 ? Math.Clamp(-Dot(velocity) / velocity.LengthSquared, 0, duration) : 0;

    private sealed class Converter : JsonConverter<Vec3>
    {
        public override Vec3 Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<double[]>(ref reader, options) is [var x, var y, var z] && double.IsFinite(x + y + z)
                ? new Vec3(x, y, z)
                : throw new JsonException("Expected three numbers, [x, y, z].");

        public override void Write(Utf8JsonWriter writer, Vec3 value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new[] { value.X, value.Y, value.Z }, options);
    }
}
