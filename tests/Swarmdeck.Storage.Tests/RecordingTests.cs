using System.Runtime.InteropServices;
using Swarmdeck.Contracts;
using Swarmdeck.Core.Control;
using Swarmdeck.Core.Input;
using Swarmdeck.Core.Time;
using Swarmdeck.Storage.Recording;
using Swarmdeck.Storage.Stores;

namespace Swarmdeck.Storage.Tests;

public class RecordingTests
{
    private static readonly DateTime Start = new(2027, 3, 1, 3, 12, 0, DateTimeKind.Utc);
    private static readonly RecordingSource Source = new(ScratchDatabase.InstallationId);

    [Fact]
    public void ValuesComeBackWithinHalfAStepAndUnknownStaysUnknown()
    {
        var random = new Random(1);
        float Value(int frame) => random.Next(10) == 0 ? float.NaN : (float)(0.3 * frame + 100 * random.NextDouble() - 50);
        var rows = Enumerable.Range(0, 30).Select(frame =>
            Enumerable.Range(0, 7).SelectMany(_ => new[] { random.Next(5), Value(frame), Value(frame) * 1e-20f }).ToArray()).ToList();
        SentCommand[] commands = [new(Start, "halt"), new(Start.AddSeconds(1), "go", "to Ω", "7")];

        var clip = ClipCodec.Decode(ClipCodec.Encode(["xMm", "dose"], [.. rows.Select((row, n) => FrameOf(n, row))], commands), Start);

        Assert.Equal(commands, clip.Commands);
        foreach (var (frame, row) in clip.Frames.Zip(rows))
        {
            var back = MemoryMarshal.Cast<byte, float>(frame.Data).ToArray();
            for (var at = 0; at < row.Length; at++)
                Assert.Equal(row[at], back[at], at % 3 == 1 ? 0.000055 : 0);
        }
    }

    [Theory]
    [InlineData(Store.Sqlite)]
    [InlineData(Store.Postgres)]
    public async Task EachMomentIsFoundWithItsOwnSceneAndAStretchTravelsAsAFile(Store store)
    {
        await using var scratch = await ScratchDatabase.CreateAsync(store);
        var recordings = new RecordingStore(scratch.Database);
        await Task.WhenAll(Pieces().Select(scratch.Outbox.WriteAsync));

        var clip = await recordings.FindClipAsync(Source, Start.AddSeconds(14), default);
        Assert.Equal(
            (Start.AddSeconds(12), Start.AddSeconds(11.75), Start.AddSeconds(17)), (clip.Frames[0].Time, clip.PreviousAt, clip.NextAt));
        Assert.Equal(2, (await recordings.FindSceneAsync(Source, clip.SceneAt, default)).Version);

        var stretch = await recordings.PiecesAsync(Source, Start.AddSeconds(7), Start.AddSeconds(13), default);
        var incident = await recordings.AddIncidentAsync(
            "i", IncidentFile.Read(new MemoryStream(new IncidentFile("one", "starbugs", "One", [], stretch).Write())));
        await new InstallationStore(scratch.Database).RemoveAsync(ScratchDatabase.InstallationId);

        Assert.Equal((Start.AddSeconds(5), Start.AddSeconds(16.75)), (incident.From, incident.To));
        var opened = await recordings.FindClipAsync(new RecordingSource(IncidentId: "i"), Start.AddSeconds(14), default);
        Assert.Equal(clip.Frames.Select(frame => frame.Data), opened.Frames.Select(frame => frame.Data));
        Assert.Null(await recordings.FindClipAsync(Source, Start, default));
    }

    [Fact]
    public void ADamagedIncidentGivesOnlyACleanError()
    {
        var random = new Random(2);
        var pieces = Pieces();
        var refused = 0;
        byte[] Damaged(byte[] sound)
        {
            var bytes = sound[..(random.Next(4) == 0 ? random.Next(1, sound.Length) : sound.Length)];
            bytes[random.Next(bytes.Length)] ^= (byte)random.Next(1, 256);
            return bytes;
        }

        for (var trial = 0; trial < 1500; trial++)
        {
            var victim = random.Next(2 * pieces.Count);
            var file = new IncidentFile("one", "starbugs", "One", [],
                [.. pieces.Select((piece, n) => n == victim ? piece with { Content = Damaged(piece.Content) } : piece)]).Write();
            if (Record.Exception(() => IncidentFile.Read(new MemoryStream(victim < pieces.Count ? file : Damaged(file)))) is { } error)
                refused += error is InputException ? 1 : throw error;
        }

        Assert.InRange(refused, 500, 1500);
    }

    private static Frame FrameOf(int number, float[] row) =>
        new(number, Start.AddSeconds(number / 4.0), number / 4.0, 1, MemoryMarshal.AsBytes(row.AsSpan()).ToArray());

    /// <summary>20 seconds of one robot, whose scene changes after 12.</summary>
    private static List<Piece> Pieces()
    {
        var pieces = new List<Piece>();
        var cutter = new ClipCutter(new CommandLog(new RobotClock(TimeProvider.System, 1)), pieces.Add);
        for (var number = 0; number < 80; number++)
        {
            cutter.Add(new Sight(
                new Scene(number < 48 ? 1 : 2, ["a"], ["idle"], ["xMm"], WireJson.ToElement(new { })), FrameOf(number, [0, number])));
        }

        cutter.Cut(DateTime.MaxValue);
        return pieces;
    }
}
