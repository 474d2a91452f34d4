using System.Text;

namespace Swarmdeck.Tests;

/// <summary>Damages a file in seeded ways, to show that a parser answers only with a result or a clean error, and within bounds.</summary>
internal static class Mutations
{
    /// <summary>What a damaged file may allocate beyond ten times what the sound one did.</summary>
    private const long SpareBytes = 128 << 20;

    private static readonly TimeSpan LongestRound = TimeSpan.FromSeconds(30);

    private static readonly string[] Splices =
        ["\"", "\n", ",", " ", "\t", "#", "-", ":", "0", "999999999", "1e999", "NaN", "<", "</TD>", "{", "[", "null", "\\ud800", "é", "\0"];

    /// <summary>SWARMDECK_MUTATIONS multiplies the number of rounds, for a longer search.</summary>
    public static int Factor => int.TryParse(Environment.GetEnvironmentVariable("SWARMDECK_MUTATIONS"), out var factor) ? factor : 1;

    public static void FailOnlyWith<TClean>(byte[] sound, int rounds, Action<Stream> read)
        where TClean : Exception
    {
        var mostBytes = SpareBytes + 10 * Allocated(() => read(new MemoryStream(sound)));
        rounds *= Factor;
        var seed = 0;
        var refused = 0;
        var search = Task.Factory.StartNew(() =>
        {
            for (; seed < rounds; Interlocked.Increment(ref seed))
            {
                var damaged = new MemoryStream(Damage(sound, new Random(seed)));
                var error = (Exception)null;
                var bytes = Allocated(() => error = Record.Exception(() => read(damaged)));
                Assert.True(error is null or TClean, $"Seed {seed}: {error}");
                Assert.True(bytes <= mostBytes, $"Seed {seed} took {bytes >> 20} MB.");
                refused += error is null ? 0 : 1;
            }
        }, TaskCreationOptions.LongRunning);

        for (var before = 0; Task.WaitAny([search], LongestRound) < 0; before = Volatile.Read(ref seed))
            Assert.True(Volatile.Read(ref seed) > before, $"Seed {before} hangs.");
        search.GetAwaiter().GetResult();
        Assert.True(refused > 0, "No damage was ever noticed.");
    }

    private static long Allocated(Action work)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    public static byte[] Damage(byte[] sound, Random random)
    {
        var bytes = sound.ToList();
        for (var edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers are where the damage tells, and most of a FITS header is padding.
            var at = random.Next(random.Next(2) == 0 ? Math.Min(bytes.Count, 6000) : bytes.Count);
            for (var tries = 0; tries < 20 && bytes[at] is 0 or (byte)' '; tries++)
                at = random.Next(Math.Min(bytes.Count, 6000));

            var splice = Encoding.UTF8.GetBytes(Splices[random.Next(Splices.Length)]);
            var length = Math.Min(random.Next(1, 40), bytes.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    bytes.RemoveRange(at, random.Next(4) == 0 ? bytes.Count - at : length);
                    break;
                case 1:
                    bytes.InsertRange(at, splice);
                    break;
                case 2:
                    bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes[at] = (byte)random.Next(256);
                    break;
                case 4:
                    bytes[at] = (byte)random.Next('0', '9' + 1);
                    break;
                default:
                    // Written over what comes before, as a longer number would be in a FITS card.
                    for (var i = 0; i < splice.Length && i <= at; i++)
                        bytes[at - i] = splice[^(i + 1)];
                    break;
            }
        }

        return [.. bytes];
    }
}
