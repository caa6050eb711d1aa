using Helix.Gpu.IO.Results;
using Helix.Gpu.IO.Results.Claims;
using Helix.Gpu.Messages;

namespace Helix.Gpu.Workflows.Sequences;

/// <summary>Whatever a search is to write, checked and claimed before it starts.</summary>
internal sealed class SequenceOutputs : IDisposable
{
    private readonly Claim? claim;

    public SequenceOutputs(SequencesSettings settings, IReadOnlyList<string> inputs)
    {
        try
        {
            // First, because the other outputs may lie in the folder that it makes.
            Tables = settings.Tables is { } folder ? new(folder, inputs, settings.Force, settings.Cancellation) : null;
            CheckApart(settings);
            File = settings.CheckOutput(inputs);
            claim = File?.Hold();
            Figure = settings.Figure is { } figure ? new(figure, inputs, settings.Force, settings.Cancellation) : null;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>Null for a result in memory.</summary>
    public OutputPath? File { get; }

    public TablesFolder? Tables { get; }

    public FigureFile? Figure { get; }

    /// <summary>Gives the tables and the figure their names.</summary>
    public void Commit()
    {
        Tables?.Commit();
        Figure?.Commit();
    }

    public void Dispose()
    {
        Figure?.Dispose();
        claim?.Dispose();
        Tables?.Dispose();
    }

    private void CheckApart(SequencesSettings settings)
    {
        if (string.IsNullOrWhiteSpace(settings.Output))
        {
            return;
        }

        bool isFigure = settings.Figure is { } figure && OutputPath.ResolveExactly(figure) == OutputPath.ResolveExactly(settings.Output);
        if (isFigure || Tables?.CouldHold(settings.Output) == true)
        {
            var other = isFigure ? OptionName.Figure : OptionName.Tables;
            throw new HelixInputException($"{OptionName.Output} and {other} would both write {settings.Output}. Choose another name.");
        }
    }
}
