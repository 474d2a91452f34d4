using static Swarmdeck.Contracts.TargetRole;

namespace Swarmdeck.FocalPlane.Catalogues;

/// <summary>All that the reader knows of particular surveys. A table may follow several, and the earlier then has the first say.</summary>
internal static class Conventions
{
    private const string GaiaEpochs = "Gaia's positions are of 2016.0 in DR3 and 2015.5 in DR2.";

    public static IReadOnlyList<Convention> All { get; } =
    [
        new("SDSS-V", "catalogid", "racat deccat", "cartontotargetpk", "tooid fibertype")
        {
            // In a configuration's summary, ra and dec are where the fibre was, and alpha is an arm's angle.
            Columns = new()
            {
                [Meaning.Id] = ["catalogid", "tooid"],
                [Meaning.Ra] = ["racat"],
                [Meaning.Dec] = ["deccat"],
                [Meaning.Mag] = ["gaiagmag"],
                [Meaning.Wavelength] = ["lambdaeff", "lambdadesign"],
                [Meaning.FibreType] = ["fibertype", "obswavelength", "instrument"],
            },
            RanksLowerFirst = true,
            PmUnit = "mas/yr",
            EpochAdvice = GaiaEpochs,
            RoleWords = new() { ["skyboss"] = Sky, ["skyapogee"] = Sky, ["standardboss"] = Standard, ["standardapogee"] = Standard },
            Keywords = new("raCen", "decCen", PositionAngle: "pa", JulianDate: "epoch", Observatory: "observatory"),
            Unhonoured = new()
            {
                ["deltara"] = "fibres are put on their targets, with no offset",
                ["deltadec"] = "fibres are put on their targets, with no offset",
            },
        },
        new("DESI", "(sv[23])?desitarget", "targetid priorityinit|subpriority")
        {
            Columns = new()
            {
                [Meaning.Ra] = ["targetra"],
                [Meaning.Dec] = ["targetdec"],
                [Meaning.Priority] = ["priority", "priorityinit"],
                [Meaning.Mag] = ["gaiaphotgmeanmag"],
            },
            NoPriority = -1,
            PmUnit = "mas/yr",
            EpochAdvice = GaiaEpochs,
            RoleWords = new() { ["tgt"] = Science },

            // NO_TARGET and IN_BRIGHT_OBJECT; SKY, BAD_SKY and SUPP_SKY; STD_FAINT, STD_WD and STD_BRIGHT.
            RoleCodes = new(
                "(sv[23])?desitarget", IsMask: true,
                (49, null), (51, null), (32, Sky), (36, Sky), (37, Sky), (33, Standard), (34, Standard), (35, Standard)),
            Keywords = new("TILERA", "TILEDEC"),
            Unhonoured = new() { ["numobsinit"] = "each target is given one exposure" },
        },
        new("PFS", "obcode", "objid priority", "objid catid")
        {
            Columns = new() { [Meaning.Id] = ["objid", "obcode"] },
            RanksLowerFirst = true,
            PmUnit = "mas/yr",
            RoleWords = new() { ["fluxstd"] = Standard },
            RoleCodes = new("targettype", IsMask: false, (1, Science), (2, Sky), (3, Standard)),
            Unhonoured = new()
            {
                ["exptime"] = "a task gives one exposure time for the whole field",
                ["resolution"] = "targets of every resolution share the field",
            },
        },
        new("Hectospec", "rank type|object")
        {
            Columns = new() { [Meaning.Priority] = ["priority", "rank"] },
        },
        new("VizieR", "deicrs|dej2000|dedeg|ded|pmde")
        {
            Columns = new()
            {
                [Meaning.Id] = ["id", "name", "source", "seq", "index", "recno"],
                [Meaning.Ra] = ["raicrs"],
                [Meaning.Dec] = ["deicrs"],
            },
            RaOfEpoch2000 = "raj2000",
        },
        new("Gaia", "sourceid pmra|refepoch|photgmeanmag|designation", "source raicrs pmra")
        {
            Columns = new() { [Meaning.Id] = ["id", "sourceid"], [Meaning.Mag] = ["mag", "photgmeanmag", "gmag"] },
            PmUnit = "mas/yr",
            EpochAdvice = GaiaEpochs,
        },
        new("SExtractor", "x(win)?image|x(win)?world|alpha(win)?(j2000|sky) number|magauto")
        {
            Columns = new()
            {
                [Meaning.Id] = ["id", "number"],
                [Meaning.Ra] = ["alphawinj2000", "alphaj2000", "alphasky", "xwinworld", "xworld"],
                [Meaning.Dec] = ["deltawinj2000", "deltaj2000", "deltasky", "ywinworld", "yworld"],
                [Meaning.Mag] = ["mag", "magauto", "magbest", "magaper"],
            },
            PositionAdvice = "This SExtractor table has no sky positions; have it write ALPHA_J2000 and DELTA_J2000.",
        },
    ];
}
