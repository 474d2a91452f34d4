using Swarmdeck.Orbit.Model.Orbits;

namespace Swarmdeck.Orbit.Tests;

/// <summary>One invented object, in each format.</summary>
internal static class Samples
{
    public const string Csv = """
        OBJECT_NAME,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,NORAD_CAT_ID,BSTAR
        1 TEST,2028-12-31T12:00:00.000000,14.25,.0012,71.5,10.25,20.5,30.75,123456,-.125E-3
        """;

    public const string Json = """
        [{"OBJECT_NAME": "1 TEST", "EPOCH": "2028-366T12:00:00", "MEAN_MOTION": "14.25", "ECCENTRICITY": 0.0012, "INCLINATION": 71.5, "DECAYED": null,
          "RA_OF_ASC_NODE": 10.25, "ARG_OF_PERICENTER": 20.5, "MEAN_ANOMALY": 30.75, "NORAD_CAT_ID": 123456, "BSTAR": -1.25e-4}]
        """;

    public const string Xml = """
        <?xml version="1.0" encoding="UTF-8"?>
        <n:omm xmlns:n="urn:ccsds"><body><segment><metadata><OBJECT_NAME>1 TEST</OBJECT_NAME><REF_FRAME>TEME</REF_FRAME></metadata><data>
        <EPOCH>2028-12-31T12:00:00Z</EPOCH><MEAN_MOTION units="rev/day">14.25</MEAN_MOTION><ECCENTRICITY>.0012</ECCENTRICITY>
        <INCLINATION>71.5</INCLINATION><RA_OF_ASC_NODE>10.25</RA_OF_ASC_NODE><ARG_OF_PERICENTER>20.5</ARG_OF_PERICENTER>
        <MEAN_ANOMALY>30.75</MEAN_ANOMALY><NORAD_CAT_ID>123456</NORAD_CAT_ID><BSTAR>-.125E-3</BSTAR></data></segment></body></n:omm>
        """;

    public const string Kvn = """
        CCSDS_OMM_VERS = 2.0
        COMMENT EPOCH = the time of the elements
        CREATION_DATE  =
        OBJECT_NAME    = 1 TEST
        REF_FRAME      = TEME
        MEAN_ELEMENT_THEORY = SGP/SGP4

        EPOCH          = 2028-366T12:00:00.000000
        MEAN_MOTION    = 14.25 [rev/day]
        ECCENTRICITY   = .0012
        INCLINATION    = 71.5 [deg]
        RA_OF_ASC_NODE = 10.25
        ARG_OF_PERICENTER = 20.5
        MEAN_ANOMALY   = 30.75
        NORAD_CAT_ID   = 123456
        BSTAR          = -.125E-3 [1/ER]
        """;

    public static string Line1 { get; } = Summed("1 C3456U 28001A   28366.50000000  .00000100  00000+0 -12500-3 0  999");

    public static string Line2 { get; } = Summed("2 C3456  71.5000  10.2500 0012000  20.5000  30.7500 14.25000000  100");

    public static string Tle => $"1 TEST\n{Line1}\n{Line2}\n";

    public static ElementSet Set { get; } = new()
    {
        NoradId = "123456",
        Name = "1 TEST",
        Epoch = new DateTime(2028, 12, 31, 12, 0, 0, DateTimeKind.Utc),
        MeanMotionRevPerDay = 14.25,
        Eccentricity = 0.0012,
        InclinationDeg = 71.5,
        NodeDeg = 10.25,
        PerigeeDeg = 20.5,
        MeanAnomalyDeg = 30.75,
        Bstar = -1.25e-4,
    };

    private static string Summed(string line) =>
        $"{line}{(line.Where(char.IsAsciiDigit).Sum(c => c - '0') + line.Count(c => c == '-')) % 10}";
}
