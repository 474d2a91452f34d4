namespace Swarmdeck.FocalPlane.Tests.Catalogues;

/// <summary>The same three made-up targets in each of the surveys' own text formats.</summary>
internal static class SurveyFiles
{
    public const string Par = """
        #%yanny
        raCen 150.0   # degrees
        decCen -30.0
        pa 55
        epoch 2460427

        typedef enum {
            BOSS,
            APOGEE
        } FIBERTYPE;

        typedef struct {
            short hole;
        } HOLES;

        typedef struct {
            long catalogid;  # From the catalogue
            FIBERTYPE fiberType;
            float flux[2];
            char note[40];
            double racat;
            double deccat;
        } FIBERMAP;

        HOLES 7
        FIBERMAP 1 BOSS {1.5 nan} "née a \"star\"" 150.25 -30.5
        FIBERMAP -999 APOGEE {-999.0 -999.0} "" -999.0 -999.0
        fibermap 2 BOSS { 2 3 } {{}} \
            150.5 -0.25
        FIBERMAP 3 BOSS {4 5} plain 7.5 30.75 # A remark
        """;

    public const string Cds = """
        Title: Three made-up stars, observées
        ================================================================================
        Byte-by-byte Description of file: table1.dat
        --------------------------------------------------------------------------------
           Bytes Format Units   Label   Explanations
        --------------------------------------------------------------------------------
           1-  2 I2     ---     Seq     Running number
           4-  5 I2     h       RAh     Right ascension (J2000)
           7-  8 I2     min     RAm     Right ascension (J2000)
          10- 13 F4.1   s       RAs     Right ascension (J2000),
                                         carried on to a second line
              15 A1     ---     DE-     Sign of the declination
          16- 17 I2     deg     DEd     Declination (J2000)
          19- 20 I2     arcmin  DEm     Declination (J2000)
          22- 23 I2     arcsec  DEs     Declination (J2000)
          25- 28 F4.1   mag     Vmag    ?=30.0 Magnitude (1)
        --------------------------------------------------------------------------------
        Note (1): Some were too faint.
           1 = a line of a note that begins with a number
        --------------------------------------------------------------------------------
         1 10 01 00.0 -30 30 00 12.5
         2 10 02 00.0 -00 15 00 30.0
         3 00 30 00.0 +30 45 00
        """;

    public const string Sextractor = """
        #   1 NUMBER          Running object number
        #   2 MAG_APER        Fixed aperture magnitude vector, à deux     [mag]
        #   4 ALPHA_J2000     Right ascension of barycenter (J2000)       [deg]
        #   5 DELTA_J2000     Declination of barycenter (J2000)           [deg]
        #   6 FLUX_APER       Flux vector within fixed apertures          [count]
           1  12.5  12.1  150.2500000  -30.5000000  10.5  11.5
           2  99.0  99.0  150.5000000   -0.2500000  -1.5   0.5
           3  14.5  14.1    7.5000000  +30.7500000   2.5   3.5
        """;

    public const string Ecsv = """
        # %ECSV 1.0
        # ---
        # datatype:
        # -
        #   name: id
        #   description: Numéro
        # -
        #   name: ra
        #   unit: hourangle
        # -
        #   name: dec
        #   unit: deg
        id,ra,dec
        1,10.016666666667,-30.5
        2,10.033333333333,-0.25
        3,0.5,30.75
        """;

    public static (string Id, double RaDeg, double DecDeg)[] Targets => [("1", 150.25, -30.5), ("2", 150.5, -0.25), ("3", 7.5, 30.75)];

    public static string Named(string format) => format switch
    {
        "par" => Par,
        "cds" => Cds,
        "sextractor" => Sextractor,
        _ => Ecsv,
    };
}
