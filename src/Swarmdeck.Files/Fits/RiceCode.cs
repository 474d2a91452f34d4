using System.Numerics;

namespace Swarmdeck.Files;

/// <summary>Decodes one tile of Rice code (FITS 4.0, section 10.4.1).</summary>
internal static class RiceCode
{
    // After the first pixel come blocks of differences, folded to be positive. Each block says how many low bits stand as they
    // are; the rest of each difference is a run of zeros ended by a one. Two codes are special: all equal, and not compressed.
    public static bool TryDecode(ReadOnlySpan<byte> code, Span<int> values, int blockSize, int valueBits)
    {
        var (codeBits, uncompressed) = valueBits switch
        {
            8 => (3, 6),
            16 => (4, 14),
            _ => (5, 25),
        };
        var bits = new BitReader(code);
        var last = (int)bits.Take(valueBits);
        for (var start = 0; start < values.Length && !bits.Overran; start += blockSize)
        {
            var lowBits = (int)bits.Take(codeBits) - 1;
            var allEqual = lowBits < 0;
            foreach (ref var value in values.Slice(start, Math.Min(blockSize, values.Length - start)))
            {
                if (!allEqual)
                {
                    // The folded numbers 0, 1, 2, 3, 4 stand for 0, -1, 1, -2, 2.
                    var folded = lowBits == uncompressed ? bits.Take(valueBits) : (bits.Zeros() << lowBits) | bits.Take(lowBits);
                    last += (int)(folded >> 1) ^ -(int)(folded & 1);
                }

                value = valueBits == 16 ? (short)last : last;
            }
        }

        return !bits.Overran;
    }

    private ref struct BitReader(ReadOnlySpan<byte> bytes)
    {
        private readonly ReadOnlySpan<byte> bytes = bytes;
        private int next;

        // The bits not yet taken, at the top.
        private ulong window;
        private int held;

        public bool Overran { get; private set; }

        public uint Take(int count)
        {
            while (held < count)
                Load();
            var value = count == 0 ? 0 : (uint)(window >> (64 - count));
            window <<= count;
            held -= count;
            return value;
        }

        /// <summary>Takes a run of zeros and the one that ends it.</summary>
        public uint Zeros()
        {
            var run = 0;
            while (window == 0)
            {
                run += held;
                held = 0;
                Load();
            }

            var zeros = BitOperations.LeadingZeroCount(window);
            window <<= zeros + 1;
            held -= zeros + 1;
            return (uint)(run + zeros);
        }

        // Past the end it feeds ones, so that no run goes on for ever.
        private void Load()
        {
            Overran |= next == bytes.Length;
            window |= (ulong)(Overran ? byte.MaxValue : bytes[next++]) << (56 - held);
            held += 8;
        }
    }
}
