using Swarmdeck.Contracts;

namespace Swarmdeck.Starbugs.Metrology;

/// <summary>
/// Three metrology fibres: as a bug's shape, from its science fibre at heading 0; or as spots, on the plate. The science fibre is taken
/// for the bug's centre.
/// </summary>
internal readonly record struct TripletShape(Vec2 FirstMm, Vec2 SecondMm, Vec2 ThirdMm)
{
    public const int Fibres = 3;

    // A triplet that is smaller than this gives no useful heading, and one that is nearer equal-sided looks the same from three sides.
    private const double LeastHeightMm = 0.5;
    private const double LeastSideDifferenceMm = 0.05;

    /// <summary>An assumption, as no shape is published: 2 mm from the centre, with sides of 3.17, 3.46 and 3.70 mm.</summary>
    public static TripletShape Default { get; } = new(Vec2.FromDegrees(0) * 2, Vec2.FromDegrees(105) * 2, Vec2.FromDegrees(225) * 2);

    public double ShortestSideMm => Math.Min(SideMm(0), Math.Min(SideMm(1), SideMm(2)));

    public double LongestSideMm => Math.Max(SideMm(0), Math.Max(SideMm(1), SideMm(2)));

    public Vec2 MeanMm => (FirstMm + SecondMm + ThirdMm) / 3;

    /// <summary>The error of the science fibre's place along one axis, as a share of that of each metrology fibre.</summary>
    /// <remarks>
    /// The mean of three has a third of the variance. The heading's is one over the spread, and acts on the lever between.
    /// </remarks>
    public double Leverage
    {
        get
        {
            var spread = (FirstMm - MeanMm).LengthSquared + (SecondMm - MeanMm).LengthSquared + (ThirdMm - MeanMm).LengthSquared;
            return Math.Sqrt(1.0 / Fibres + MeanMm.LengthSquared / spread);
        }
    }

    public Vec2 this[int fibre] => fibre switch { 0 => FirstMm, 1 => SecondMm, _ => ThirdMm };

    public static TripletShape Of(IReadOnlyList<Vec2> fibresMm) => new(fibresMm[0], fibresMm[1], fibresMm[2]);

    /// <summary>Why some places cannot be a bug's metrology fibres, to follow their name; null if they can.</summary>
    public static string? FlawIn(IReadOnlyList<Vec2>? fibresMm)
    {
        if (fibresMm?.Count != Fibres)
            return "must be three";
        if (fibresMm.Any(fibre => !(fibre.Length <= BugGeometry.BodyDiameterMm / 2)))
            return $"must be in millimetres, and within the body: at most {BugGeometry.BodyDiameterMm / 2} from the science fibre";

        var shape = Of(fibresMm);
        var heightMm = Math.Abs((shape.SecondMm - shape.FirstMm).Cross(shape.ThirdMm - shape.FirstMm)) / shape.LongestSideMm;
        if (!(heightMm >= LeastHeightMm))
            return $"must make a triangle at least {LeastHeightMm} mm high";
        return shape.LongestSideMm - shape.ShortestSideMm < LeastSideDifferenceMm ? "must make a triangle with unequal sides" : null;
    }

    public static TripletShape Lerp(TripletShape from, TripletShape to, double share) => new(
        Vec2.Lerp(from.FirstMm, to.FirstMm, share),
        Vec2.Lerp(from.SecondMm, to.SecondMm, share),
        Vec2.Lerp(from.ThirdMm, to.ThirdMm, share));

    /// <summary>The side that faces a fibre.</summary>
    public double SideMm(int fibre) => this[(fibre + 1) % Fibres].DistanceTo(this[(fibre + 2) % Fibres]);

    /// <summary>The spots of a bug of this shape.</summary>
    public TripletShape At(BugPose pose)
    {
        var along = Vec2.FromDegrees(pose.HeadingDeg);
        var across = new Vec2(-along.Y, along.X);
        return new TripletShape(Placed(FirstMm), Placed(SecondMm), Placed(ThirdMm));

        Vec2 Placed(Vec2 fibre) => pose.CentreMm + along * fibre.X + across * fibre.Y;
    }

    /// <summary>The shape of a bug that shows these spots.</summary>
    public TripletShape From(BugPose pose)
    {
        var along = Vec2.FromDegrees(pose.HeadingDeg);
        return new TripletShape(Own(FirstMm - pose.CentreMm), Own(SecondMm - pose.CentreMm), Own(ThirdMm - pose.CentreMm));

        Vec2 Own(Vec2 offset) => new(along.Dot(offset), along.Cross(offset));
    }
}
