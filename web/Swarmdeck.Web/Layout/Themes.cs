using MudBlazor;

namespace Swarmdeck.Web.Layout;

/// <summary>MudBlazor's colours. Those of states, which the canvas shares, are in app.css.</summary>
internal static class Themes
{
    private static readonly string[] Fonts =
        ["Inter", "system-ui", "-apple-system", "Segoe UI", "Roboto", "Helvetica Neue", "Arial", "sans-serif"];

    public static MudTheme Swarmdeck { get; } = new()
    {
        PaletteDark = new PaletteDark
        {
            Primary = "#7cb7ff",
            PrimaryContrastText = "#0b1018",
            Error = "#ff8078",
            ErrorContrastText = "#0b1018",
            Success = "#55d6a0",
            SuccessContrastText = "#0b1018",
            Warning = "#f2c260",
            Info = "#7cb7ff",
            Background = "#0d1219",
            Surface = "#151c26",
            TextPrimary = "#e2e8f0",
            TextSecondary = "#9daabb",
            ActionDefault = "#9daabb",
            LinesDefault = "#273241",
            LinesInputs = "#4d5b6e",
            TableLines = "#222c39",
            Divider = "#273241",
        },
        PaletteLight = new PaletteLight
        {
            Primary = "#175fb8",
            Error = "#b92d26",
            Success = "#0b7550",
            Warning = "#8a5a00",
            Info = "#175fb8",
            Background = "#f3f5f8",
            Surface = "#ffffff",
            TextPrimary = "#1a2330",
            TextSecondary = "#526072",
            LinesDefault = "#d8dee7",
        },
        Typography = new Typography
        {
            Default = new DefaultTypography { FontFamily = Fonts },
            Button = new ButtonTypography { TextTransform = "none", FontWeight = "600" },
        },
        LayoutProperties = new LayoutProperties { DefaultBorderRadius = "6px" },
    };
}
