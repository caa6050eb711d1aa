namespace Helix.Gpu.IO.Containers.Text;

/// <summary>Stops a parser that would take in the rest of a file as one row, as it does after an unclosed quotation mark.</summary>
internal sealed class RowLimit(TextReader text) : TextReader
{
    private const int MostCharacters = 1 << 20;

    private int sinceRow;

    public void NoteRow() => sinceRow = 0;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = sinceRow <= MostCharacters ? text.Read(buffer) : throw new InvalidDataException("The row is too long.");
        sinceRow += count;
        return count;
    }
}
