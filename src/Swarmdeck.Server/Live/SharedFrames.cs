using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using MessagePack;
using MessagePack.Formatters;
using MessagePack.Resolvers;
using Swarmdeck.Contracts;
using Swarmdeck.Server.Hosting;

namespace Swarmdeck.Server.Live;

/// <summary>Has the hub encode each frame once for each protocol, and copy those bytes to every viewer.</summary>
internal static class SharedFrames
{
    public static MessagePackSerializerOptions WithSharedFrames(this MessagePackSerializerOptions plain) =>
        plain.WithResolver(CompositeResolver.Create([new Packed(plain)], [plain.Resolver]));

    public static void AddSharedFrames(this JsonSerializerOptions options) => options.Converters.Add(new Json());

    /// <summary>An encoding lives just as long as its frame.</summary>
    private sealed class Encodings(Func<Frame, byte[]> encode)
    {
        private readonly ConditionalWeakTable<Frame, Lazy<byte[]>> made = [];

        public byte[] Of(Frame frame) => made.GetOrAdd(frame, Prepare).Value;

        private Lazy<byte[]> Prepare(Frame frame) => new(() =>
        {
            Telemetry.FrameEncodings.Add(1);
            return encode(frame);
        });
    }

    private sealed class Packed(MessagePackSerializerOptions plain) : IMessagePackFormatter<Frame>
    {
        private readonly Encodings encodings = new(frame => MessagePackSerializer.Serialize(frame, plain));

        public void Serialize(ref MessagePackWriter writer, Frame value, MessagePackSerializerOptions options) =>
            writer.WriteRaw(encodings.Of(value));

        public Frame Deserialize(ref MessagePackReader reader, MessagePackSerializerOptions options) =>
            MessagePackSerializer.Deserialize<Frame>(ref reader, plain);
    }

    private sealed class Json : JsonConverter<Frame>
    {
        private readonly Encodings encodings = new(frame => JsonSerializer.SerializeToUtf8Bytes(frame, WireJson.Options));

        public override void Write(Utf8JsonWriter writer, Frame value, JsonSerializerOptions options) =>
            writer.WriteRawValue(encodings.Of(value), skipInputValidation: true);

        public override Frame? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonSerializer.Deserialize<Frame>(ref reader, WireJson.Options);
    }
}
