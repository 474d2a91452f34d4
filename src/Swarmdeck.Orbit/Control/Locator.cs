using System.Numerics;
using Swarmdeck.Contracts;
using Swarmdeck.Orbit.Drivers;
using Swarmdeck.Orbit.Model;

namespace Swarmdeck.Orbit.Control;

/// <summary>
/// The thesis's scattered particle filter (chapter 4), with noise and a full orientation. Ranges show only position, so the orientation
/// is learned from where moves lead. The same tells the collector from its mirror image, in which no rotation fits moves along three axes.
/// <list type="number">
/// <item>Move each particle as the collector was told to move or, with no cloud, sow one where the ranges meet.</item>
/// <item>Compare each with the ranges that are no echoes. A cloud that no longer fits, or fails its trial, is thrown away.</item>
/// <item>Weigh, resample and scatter.</item>
/// <item>Give the mean position and orientation, if the cloud is tight enough to be believed.</item>
/// </list>
/// </summary>
/// <remarks>
/// Unlike in the thesis, particles are sown where three ranges meet and not on three shells, which would need far more of them. Bias is not
/// estimated.
/// </remarks>
internal sealed class Locator(OrbitSettings settings, int seed)
{
    /// <summary>One measurement is believed only so far as leaves this share of the cloud alive.</summary>
    private const double SurvivingShare = 0.25;

    /// <summary>The jitter after resampling, as a share of the cloud's size, while the cloud is still wide.</summary>
    private const double Roughening = 0.25;

    /// <summary>A cloud whose orientations spread less than this, about 7°, is good enough to steer by. An assumption.</summary>
    private const double OrientedRad = 0.12;

    /// <summary>A move was foreseen if the best particle is then within this many errors of range.</summary>
    private const double ForeseenSigmas = 2.5;

    /// <summary>A particle's error is put down to noise up to this many errors of range, and only the excess scatters it further.</summary>
    private const double NoiseSigmas = 2;

    /// <summary>The turn that is expected in a period even where the settings say that there is none.</summary>
    private const double LeastTurnDeg = 0.05;

    /// <summary>A turn of this much already leaves a particle facing any way.</summary>
    private const double WidestJoltRad = 2;

    /// <summary>Confidence, once won, lasts until an error is this many times its limit.</summary>
    private const double Patience = 3;

    /// <summary>After this many measurements in a row that no particle fits, the filter begins again.</summary>
    private const int MostMisfits = 3;

    /// <summary>A new cloud proves its orientation, and its side of the mirror, by foreseeing a whole round of probing moves.</summary>
    private const int MovesOfProof = 12;

    /// <summary>If it has not after this many, it is sown again, on the other side if both fit.</summary>
    private const int MovesOfTrial = 60;

    private readonly SplitMixRandom random = new(seed, RandomStream.Locator);
    private readonly double[] weights = new double[settings.Locator.Particles];
    private readonly RangeScreen screen = new(Math.Max(1, settings.Noise.RangeM), settings.Locator.MaxErrorM / 2);
    private Particle[] particles = [];
    private Particle[] spare = new Particle[settings.Locator.Particles];
    private double spreadRad;
    private int misfits;

    /// <summary>On which side of the beacons' plane to sow first: 1 or -1.</summary>
    private int side = 1;

    private bool mayBeMirrored;

    /// <summary>Until the cloud has proved itself: the moves that it has seen, and the last of them that it foresaw.</summary>
    private (int Moves, int Foreseen)? trial;

    /// <summary>Null until the filter is confident.</summary>
    public Vec3? PositionM { get; private set; }

    /// <summary>From the collector's axes to the world's. Null until moves have shown it.</summary>
    public Quaternion? Orientation { get; private set; }

    /// <summary>The root-mean-square distance of the particles from their mean.</summary>
    public double SpreadM { get; private set; } = double.NaN;

    /// <summary>How often a cloud that no longer fitted was thrown away.</summary>
    public int Recoveries { get; private set; }

    /// <inheritdoc cref="RangeScreen.SigmaM"/>
    public double RangeSigmaM => screen.SigmaM;

    public ReadOnlySpan<Particle> Particles => particles;

    public void Forget()
    {
        particles = [];
        PositionM = null;
        Orientation = null;
        SpreadM = double.NaN;
        misfits = 0;
    }

    /// <param name="movedM">The move that was commanded since the last update, along the collector's own axes; null if no time has
    /// passed.</param>
    public void Update(Vec3? movedM, IReadOnlyList<BeaconRange> heard)
    {
        var ranges = heard.ToArray();
        if (movedM is { } moved)
            Predict(moved);
        if (particles.Length > 0)
            ranges = screen.Pass(ranges, particles, learns: Orientation is not null);
        else if (!TrySow(ranges))
            return;

        var errorM = 0.0;
        if (ranges.Length > 0)
        {
            (var leastM, errorM) = Compare(ranges);
            misfits = leastM > settings.Locator.MaxErrorM ? misfits + 1 : 0;
            if (movedM?.Length > 0)
                CountTrialMove(leastM, sawAll: ranges.Length == heard.Count);

            if (misfits >= MostMisfits || trial?.Moves > MovesOfTrial)
            {
                Forget();
                side = -side;
                Recoveries++;
                return;
            }

            Resample(Weigh(ranges.Length), movedM?.Length ?? 0);
        }

        Summarise(errorM);
    }

    /// <param name="sawAll">A range that was left out may be just the one that would have shown a mirror image up.</param>
    private void CountTrialMove(double leastErrorM, bool sawAll)
    {
        if (trial is not var (moves, foreseen))
            return;

        var wasForeseen = (sawAll || !mayBeMirrored) && spreadRad <= OrientedRad && leastErrorM <= ForeseenSigmas * RangeSigmaM;
        foreseen = wasForeseen ? foreseen + 1 : 0;
        trial = foreseen < MovesOfProof ? (moves + 1, foreseen) : null;
    }

    private void Predict(Vec3 movedM)
    {
        // The floor stands for what the model lacks, and keeps a cloud at rest from shrinking to a point.
        var thrustM = settings.Noise.ThrustPercent / 100 * movedM.Length + RangeSigmaM / 10;
        var turnRad = 2 * double.DegreesToRadians(Math.Max(LeastTurnDeg, settings.Noise.TurnDeg));
        foreach (ref var particle in particles.AsSpan())
        {
            particle.PositionM += movedM.TurnedBy(particle.Orientation) + random.Normal3(thrustM);
            particle.Orientation = random.Jolted(particle.Orientation, turnRad);
        }
    }

    /// <summary>Three ranges meet at two points. A further range may rule one out; if none does, only moves can.</summary>
    private bool TrySow(BeaconRange[] ranges)
    {
        // Each try sows afresh and leaves its cloud, so the side that is to stay must be tried last.
        var otherFits = Fits(-side);
        var ownFits = Fits(side);
        trial = (0, 0);
        mayBeMirrored = ownFits && otherFits;
        if (!ownFits && !Fits(-side))
            Forget();
        return particles.Length > 0;

        bool Fits(int which) => TrySow(ranges, which) && Compare(ranges).LeastM <= settings.Locator.MaxErrorM;
    }

    /// <summary>Sows particles, facing every way, where three ranges with fresh noise meet on one side of their beacons' plane.</summary>
    private bool TrySow(BeaconRange[] ranges, int which)
    {
        if (ranges is not [var a, var b, ..])
            return false;

        // Trilateration, with x along the first two beacons and y towards the one furthest from their line.
        var along = (b.BeaconM - a.BeaconM).Unit;
        var c = ranges.MaxBy(one => along.Cross(one.BeaconM - a.BeaconM).Length);
        var baseM = a.BeaconM.DistanceTo(b.BeaconM);
        var toC = c.BeaconM - a.BeaconM;
        if (!(along.Cross(toC).Length > RangeSigmaM))
            return false;

        var normal = along.Cross(toC).Unit;
        var across = normal.Cross(along);
        particles = new Particle[weights.Length];
        for (var i = 0; i < particles.Length; i++)
        {
            var a2 = Squared(a);
            var b2 = Squared(b);
            var c2 = Squared(c);
            var x = (a2 - b2 + baseM * baseM) / (2 * baseM);
            var y = (a2 - c2 + toC.LengthSquared - 2 * x * toC.Dot(along)) / (2 * toC.Dot(across));
            var z = which * Math.Sqrt(Math.Abs(a2 - x * x - y * y));
            particles[i] = new Particle { PositionM = a.BeaconM + x * along + y * across + z * normal, Orientation = random.Orientation() };
        }

        spreadRad = Math.PI / 2;
        return true;

        double Squared(BeaconRange one) => Math.Pow(one.RangeM + RangeSigmaM * random.Normal(), 2);
    }

    /// <summary>Gives each particle its root-mean-square error of range, and returns the least and the mean.</summary>
    private (double LeastM, double MeanM) Compare(BeaconRange[] ranges)
    {
        var leastM = double.PositiveInfinity;
        var sumM = 0.0;
        foreach (ref var particle in particles.AsSpan())
        {
            var squares = 0.0;
            foreach (var (beaconM, rangeM) in ranges)
            {
                var errorM = particle.PositionM.DistanceTo(beaconM) - rangeM;
                squares += errorM * errorM;
            }

            particle.ErrorBeforeM = particle.ErrorM;
            particle.ErrorM = Math.Sqrt(squares / ranges.Length);
            leastM = Math.Min(leastM, particle.ErrorM);
            sumM += particle.ErrorM;
        }

        return (leastM, sumM / particles.Length);
    }

    /// <summary>Gaussian weights, flattened until enough of the cloud survives. Returns their sum.</summary>
    private double Weigh(int ranges)
    {
        var leastM = particles.Min(particle => particle.ErrorM);
        for (var sharpness = ranges / (2 * RangeSigmaM * RangeSigmaM); ; sharpness /= 2)
        {
            var sum = 0.0;
            var squares = 0.0;
            for (var i = 0; i < particles.Length; i++)
            {
                var weight = Math.Exp(sharpness * (leastM * leastM - particles[i].ErrorM * particles[i].ErrorM));
                weights[i] = weight;
                sum += weight;
                squares += weight * weight;
            }

            // The number of particles that count is sum² / squares.
            if (!(sum * sum < SurvivingShare * particles.Length * squares))
                return sum;
        }
    }

    /// <summary>
    /// Systematic resampling. A copy may be scattered, the further the worse it fits; if its error has grown, it is also turned.
    /// </summary>
    private void Resample(double sum, double movedM)
    {
        var source = 0;
        var passed = weights[0];
        var offset = random.Share();
        for (var i = 0; i < spare.Length; i++)
        {
            while (passed < (i + offset) * sum / spare.Length && source < spare.Length - 1)
            {
                source++;
                passed += weights[source];
            }

            ref var copy = ref spare[i];
            copy = particles[source];

            // Before the first move nothing speaks for any orientation, yet resampling alone would in time leave only one.
            if (trial?.Moves == 0)
                copy.Orientation = random.Orientation();
            else if (Orientation is null && movedM > 0)
                copy.Orientation = random.Jolted(copy.Orientation, Roughening * spreadRad / Math.Sqrt(3));
            if (random.Chance(settings.Locator.ScatterPercent))
                Scatter(ref copy, movedM);
        }

        (particles, spare) = (spare, particles);
    }

    private void Scatter(ref Particle particle, double movedM)
    {
        var excessM = Math.Max(0, particle.ErrorM - NoiseSigmas * RangeSigmaM);
        particle.PositionM += random.Normal3(RangeSigmaM / 4 + excessM);

        // An error that grows during a move may come from facing wrongly, by about the excess over the length of the move.
        if (particle.ErrorM > particle.ErrorBeforeM && excessM > 0 && movedM > RangeSigmaM)
            particle.Orientation = random.Jolted(particle.Orientation, Math.Min(WidestJoltRad, excessM / movedM));
    }

    private void Summarise(double errorM)
    {
        var meanM = default(Vec3);
        var turn = default(Quaternion);
        foreach (var particle in particles)
        {
            // A quaternion and its negative are the same rotation.
            meanM += particle.PositionM / particles.Length;
            turn += Quaternion.Dot(particle.Orientation, particles[0].Orientation) < 0 ? -particle.Orientation : particle.Orientation;
        }

        turn = Quaternion.Normalize(turn);
        var squaresM = 0.0;
        var squaredSines = 0.0;
        foreach (var particle in particles)
        {
            var cosine = Quaternion.Dot(particle.Orientation, turn);
            squaresM += (particle.PositionM - meanM).LengthSquared;
            squaredSines = squaredSines + 1 - cosine * cosine;
        }

        SpreadM = Math.Sqrt(squaresM / particles.Length);
        spreadRad = 2 * Math.Sqrt(Math.Max(0, squaredSines) / particles.Length);

        var mostErrorM = settings.Locator.MaxErrorM * (PositionM is null ? 1 : Patience);
        var mostSpreadRad = OrientedRad * (Orientation is null ? 1 : Patience);
        var sideIsKnown = trial is null || !mayBeMirrored;
        var isPlaced = sideIsKnown && misfits == 0 && Math.Max(SpreadM, errorM) <= mostErrorM;
        var isOriented = isPlaced && trial is null && spreadRad <= mostSpreadRad;
        PositionM = isPlaced ? meanM : null;
        Orientation = isOriented ? turn : null;
    }

    /// <summary>One guess, with its root-mean-square error of range at the last measurement and at the one before.</summary>
    public struct Particle
    {
        public Vec3 PositionM;
        public Quaternion Orientation;
        public double ErrorM;
        public double ErrorBeforeM;
    }
}
