namespace Helix.Gpu.IO.Containers.Text;

/// <summary>Writes a user's text into a CSV file so that it stays one cell, and stays text in a spreadsheet.</summary>
internal static class CsvCell
{
    public static string Of(string text)
    {
        bool looksLikeAFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..] && !NumberText.IsNumber(text);
        string inert = looksLikeAFormula ? $"'{text}" : text;
        bool isPlain = inert.All(character => char.IsLetterOrDigit(character) || character is '_' or '.' or '-');
        return isPlain ? inert : $"\"{inert.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
