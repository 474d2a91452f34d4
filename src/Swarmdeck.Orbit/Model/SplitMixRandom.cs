using System.Numerics;

namespace Swarmdeck.Orbit.Model;

/// <summary>Seeded random numbers (SplitMix64), quick enough for a few thousand normal draws in each control period.</summary>
/// <param name="stream">Gives each user of one seed numbers of its own.</param>
internal sealed class SplitMixRandom(int seed, RandomStream stream = RandomStream.Planning)
{
    private ulong state = ((ulong)(uint)seed << 32 | (uint)stream) * 0xD1342543DE82EF95;

    /// <summary>Normal numbers come in pairs. This is the second of the last pair, or NaN once it is used.</summary>
    private double spareNormal = double.NaN;

    /// <summary>From 0 up to, but without, 1.</summary>
    public double Share()
    {
        state += 0x9E3779B97F4A7C15;
        var bits = state;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        bits ^= bits >> 31;

        // The top 53 bits are as many as a double holds.
        return (long)(bits >> 11) * (1.0 / (1L << 53));
    }

    public int Below(int count) => (int)(Share() * count);

    public double Between(double least, double most) => least + (most - least) * Share();

    public bool Chance(double percent) => 100 * Share() < percent;

    /// <summary>By Marsaglia's polar method.</summary>
    public double Normal()
    {
        if (!double.IsNaN(spareNormal))
        {
            var kept = spareNormal;
            spareNormal = double.NaN;
            return kept;
        }

        while (true)
        {
            var x = 2 * Share() - 1;
            var y = 2 * Share() - 1;
            var square = x * x + y * y;
            if (square is > 0 and < 1)
            {
                var scale = Math.Sqrt(-2 * Math.Log(square) / square);
                spareNormal = y * scale;
                return x * scale;
            }
        }
    }

    public Vec3 Normal3(double sigma) => new(sigma * Normal(), sigma * Normal(), sigma * Normal());

    /// <summary>Any orientation, each as likely.</summary>
    public Quaternion Orientation() =>
        Quaternion.Normalize(new Quaternion((float)Normal(), (float)Normal(), (float)Normal(), (float)Normal()));

    /// <summary>An orientation after a random turn of about this angle about each axis.</summary>
    public Quaternion Jolted(Quaternion orientation, double sigmaRad)
    {
        var half = Normal3(sigmaRad / 2);
        return Quaternion.Normalize(orientation * new Quaternion((float)half.X, (float)half.Y, (float)half.Z, 1));
    }

    /// <summary>The numbers below a count, shuffled.</summary>
    public int[] Order(int count)
    {
        var order = new int[count];
        for (var i = 0; i < count; i++)
        {
            var other = Below(i + 1);
            order[i] = order[other];
            order[other] = i;
        }

        return order;
    }
}

/// <summary>The users of a seed. Their numbers are part of what a seed means, so none may change.</summary>
internal enum RandomStream
{
    Planning = 0,
    DebrisField = 1,
    Noise = 2,
    LateTargets = 3,
    GeneratedCloud = 4,
    Locator = 5,
    Rendezvous = 6,
    Roughness = 7,
}
