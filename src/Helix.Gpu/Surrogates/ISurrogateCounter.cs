namespace Helix.Gpu.Surrogates;

/// <summary>The second job of a back end: it draws a trial's surrogates, transforms them and counts, storing none.</summary>
internal interface ISurrogateCounter : IDisposable
{
    /// <summary>Runs as many surrogates as there are maxima.</summary>
    /// <param name="trial">What to draw from.</param>
    /// <param name="first">The first surrogate's number.</param>
    /// <param name="thresholds">For each of the job's helices, a value of |μ*|².</param>
    /// <param name="counts">Each gains the number of surrogates that reach its threshold.</param>
    /// <param name="maxima">Takes each surrogate's largest |μ*|² over the job's helices.</param>
    void Count(TrialNull trial, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima);

    /// <summary>
    /// The same for <see cref="NullModel.Trials"/>, whose surrogates serve many trials: thresholds and counts have a row for each.
    /// </summary>
    void Count(Donors donors, int first, ReadOnlySpan<float> thresholds, Span<int> counts, Span<float> maxima);
}

/// <summary>A counter for which each call is dear, so that small trials are best counted together.</summary>
internal interface IGroupCounter
{
    /// <summary>Runs all surrogates of the trials. Counts and maxima are as in <see cref="ISurrogateCounter"/>, a row a trial.</summary>
    void Count(TrialGroup trials, Span<int> counts, Span<float> maxima);
}
