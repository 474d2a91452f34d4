using Swarmdeck.FocalPlane.Metrology.Budget;
using Swarmdeck.Starbugs.Metrology;

namespace Swarmdeck.Starbugs.Control.Sensing;

/// <summary>One bug's triplet, as drawn and as the camera has come to see it.</summary>
/// <remarks>
/// Each sighting is turned and moved onto the shape so far before it is averaged in. So the learned shape never shifts or turns against
/// the drawn one, and the science fibre stays where the best fit of the drawing would put it.
/// </remarks>
/// <param name="drawn">From the as-built table if there is one, and else the nominal triplet.</param>
internal sealed class LearnedShape(TripletShape drawn, bool isFromTable)
{
    /// <summary>In frames. As long as a fibre's own mean, so that a shape that changes shows as soon as its error would.</summary>
    private const int Memory = Uncertainty.MostFrames;

    public TripletShape Drawn { get; } = drawn;

    public bool IsFromTable => isFromTable;

    public TripletShape Present { get; private set; } = drawn;

    /// <summary>Its last stored version.</summary>
    public TripletShape? Stored { get; set; }

    /// <summary>How many frames <see cref="Present"/> is the mean of.</summary>
    public int Frames { get; private set; }

    public bool IsKnown => Frames > 0 || Stored is not null;

    /// <summary>A person has been told that it changed, so the shape that it has when they enable it is accepted.</summary>
    public bool IsOpen { get; set; }

    /// <summary>The square of how far its spots lie from <see cref="Present"/> in one frame, in mm².</summary>
    public RunningMean Scatter { get; } = new(Memory);

    /// <summary>How far <see cref="Present"/> lies from <see cref="Drawn"/>, as a root mean square.</summary>
    public double FromDrawingMm { get; private set; }

    /// <summary>
    /// The share of one frame's variance that is left in it. A mean that forgets is as steady as a plain one twice as long.
    /// </summary>
    public double VarianceLeft => 1.0 / (Frames < Memory ? Math.Max(1, Frames) : 2 * Memory);

    /// <summary>Starts from a shape that was seen or stored, wherever and however turned.</summary>
    public void Adopt(TripletShape seen, int frames)
    {
        (var pose, FromDrawingMm) = TripletFit.Align(Drawn, seen);
        Present = seen.From(pose);
        Frames = frames;
        IsOpen = false;
    }

    /// <param name="sighting">A good one, against <see cref="Present"/>.</param>
    public void Learn(Sighting sighting)
    {
        if (Frames > 0)
            Scatter.Add(sighting.MisfitMm * sighting.MisfitMm * Frames / (Frames + 1));
        Frames = Math.Min(Frames + 1, Memory);
        Present = TripletShape.Lerp(Present, sighting.Spots.From(sighting.Pose), 1.0 / Frames);
        FromDrawingMm = TripletFit.Align(Drawn, Present).MisfitMm;
    }
}
