using System.Numerics;
using Swarmdeck.Arms.Model;
using Swarmdeck.Contracts;

namespace Swarmdeck.Arms.Planning.Navigation;

/// <summary>
/// Every robot's neighbours, laid out for the kernel. A group is one vector of robots. Its slots run by neighbour, nearest first, and
/// then by lane, so one load gives the n-th neighbour of each of its robots. A robot with fewer neighbours has far, empty slots.
/// </summary>
internal sealed class NeighbourSlots
{
    /// <summary>Further than any arm reaches.</summary>
    public const float FarMm = 1e4f;

    public NeighbourSlots(Crowd crowd, int groups)
    {
        var width = Vector<float>.Count;
        FirstOfGroup = new int[groups + 1];
        for (var group = 0; group < groups; group++)
        {
            var mostNeighbours = crowd.Neighbours.Skip(group * width).Take(width).Max(neighbours => neighbours.Count);
            FirstOfGroup[group + 1] = FirstOfGroup[group] + width * mostNeighbours;
        }

        var slots = FirstOfGroup[groups];
        Body = new int[slots];
        OffsetXMm = new float[slots];
        OffsetYMm = new float[slots];
        ClearanceMm = new float[slots];
        AlertMm2 = new float[slots];
        Array.Fill(OffsetXMm, FarMm);
        Array.Fill(AlertMm2, float.MaxValue);

        for (var robot = 0; robot < crowd.Arms.Length; robot++)
        {
            var baseMm = crowd.Arms[robot].BaseMm;
            var slot = FirstOfGroup[robot / width] + robot % width;
            foreach (var other in crowd.Neighbours[robot].OrderBy(body => OriginMm(crowd, body).DistanceTo(baseMm)))
            {
                Fill(slot, crowd, robot, other, OriginMm(crowd, other) - baseMm);
                slot += width;
            }
        }
    }

    /// <summary>By group: its first slot. One more entry ends the last group.</summary>
    public int[] FirstOfGroup { get; }

    /// <summary>By slot: the neighbour, a robot or a keep-out.</summary>
    public int[] Body { get; }

    /// <summary>By slot: x of the neighbour's origin from the robot's base.</summary>
    public float[] OffsetXMm { get; }

    /// <summary>By slot: y of the same.</summary>
    public float[] OffsetYMm { get; }

    /// <summary>By slot: the paper's d, the least distance allowed.</summary>
    public float[] ClearanceMm { get; }

    /// <summary>
    /// By slot: the neighbour cannot be within D unless some point p of the arm has p·offset past this. Along the offset the neighbour
    /// comes no nearer than |offset| - reach, so p must pass |offset| - reach - D; times |offset|, that needs no unit vector.
    /// </summary>
    public float[] AlertMm2 { get; }

    /// <summary>A robot's base, or a keep-out's first end.</summary>
    public static Vec2 OriginMm(Crowd crowd, int body) => body < crowd.Arms.Length ? crowd.Arms[body].BaseMm : crowd.StartOf(body).From;

    private static double ReachMm(Crowd crowd, int body)
    {
        if (body < crowd.Arms.Length)
            return crowd.Arms[body].ReachMm;
        var keepOut = crowd.StartOf(body);
        return keepOut.From.DistanceTo(keepOut.To);
    }

    private void Fill(int slot, Crowd crowd, int robot, int other, Vec2 offsetMm)
    {
        Body[slot] = other;
        OffsetXMm[slot] = (float)offsetMm.X;
        OffsetYMm[slot] = (float)offsetMm.Y;
        ClearanceMm[slot] = (float)crowd.ClearanceMm(robot, other);
        var envelopeMm = ClearanceMm[slot] + (NavigationFunction.Envelope - 1) * Math.Max(ClearanceMm[slot], crowd.WidthMm);
        AlertMm2[slot] = (float)(offsetMm.Length * (offsetMm.Length - ReachMm(crowd, other) - envelopeMm));
    }
}
