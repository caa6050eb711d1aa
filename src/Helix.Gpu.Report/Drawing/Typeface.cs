using SkiaSharp;

namespace Helix.Gpu.Report.Drawing;

/// <summary>The built-in font, so that figures look the same everywhere, also where no font is installed.</summary>
internal sealed class Typeface : IFontResolver
{
    public const string Name = "Roboto";

    private static readonly SKTypeface Face = Load();

    public static bool CanShow(string text) => Face.GetGlyphs(text).All(glyph => glyph != 0) && !text.Any(char.IsControl);

    /// <summary>Makes it the font of all new plots.</summary>
    public static void Use() => GC.KeepAlive(Face);

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
        fontName == Name ? Face : null;

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => fontName == Name ? Face : null;

    private static SKTypeface Load()
    {
        Fonts.FontResolvers.Insert(0, new Typeface());
        Fonts.Default = Name;
        using var font = typeof(Typeface).Assembly.GetManifestResourceStream("font.ttf")!;
        return SKTypeface.FromData(SKData.Create(font));
    }
}
