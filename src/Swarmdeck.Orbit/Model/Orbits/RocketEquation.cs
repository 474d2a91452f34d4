using Swarmdeck.Contracts;

namespace Swarmdeck.Orbit.Model.Orbits;

/// <summary>What a mission's legs make its collector weigh.</summary>
internal static class RocketEquation
{
    private const double StandardGravityMPerS2 = 9.80665;

    public static double ExhaustMPerS(this CampaignCraft craft) => StandardGravityMPerS2 * craft.SpecificImpulseS;

    /// <summary>Works back from the last object, where nothing is left but the craft and one kit.</summary>
    public static (double LaunchKg, double PropellantKg) MassesFor(this CampaignCraft craft, ReadOnlySpan<double> legsMPerS)
    {
        var massKg = craft.DryMassKg + craft.KitMassKg;
        var propellantKg = 0.0;
        for (var leg = legsMPerS.Length - 1; leg >= 0; leg--)
        {
            var burntKg = massKg * (Math.Exp(legsMPerS[leg] / craft.ExhaustMPerS()) - 1);
            propellantKg += burntKg;
            massKg += burntKg + craft.KitMassKg;
        }

        return (massKg, propellantKg);
    }
}
