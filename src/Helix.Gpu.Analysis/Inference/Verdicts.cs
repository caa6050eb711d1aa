namespace Helix.Gpu.Analysis;

/// <summary>A question with the outcome of its test.</summary>
/// <param name="Key">As the summary names it.</param>
/// <param name="P">Null if the test could not run.</param>
/// <param name="Doubt">Why the test would mislead, or could not run, as a clause.</param>
internal sealed record Question(string Key, double? P, string? Doubt)
{
    public const string Labels = "labels";
    public const string Timing = "timing";
    public const string Helices = "helices";
    public const string Coordination = "coordination";
    public const string Sequences = "sequences";
    public const string Paths = "paths";

    /// <summary>The least p that its test could ever give.</summary>
    public double LeastP { get; init; } = 1.0 / (1 + Resampling.Draws);

    public bool CanBeAnswered => Doubt is null && P is not null;
}

/// <summary>Answers a report's questions so that pure noise gets any yes in at most a share alpha of reports.</summary>
internal static class Verdicts
{
    public static OrderedDictionary<string, Verdict> Decide(IReadOnlyList<Question> questions, double alpha)
    {
        Question[] family = [.. questions.Where(question => question.CanBeAnswered)];
        var corrected = Holm(family, question => question.P!.Value);
        var atBest = Holm(family, question => question.LeastP);
        var verdicts = new OrderedDictionary<string, Verdict>();
        foreach (var question in questions)
        {
            verdicts[question.Key] = question.CanBeAnswered
                ? Answered(question, corrected[question.Key], atBest[question.Key], alpha)
                : new() { Answer = Answer.CannotTell, P = question.P, Doubt = question.Doubt ?? "the test could not run" };
        }

        return verdicts;
    }

    private static Verdict Answered(Question question, double corrected, double atBest, double alpha)
    {
        var verdict = new Verdict { P = question.P, CorrectedP = corrected };
        if (corrected <= alpha)
        {
            return verdict with { Answer = Answer.Yes };
        }

        return atBest <= alpha
            ? verdict with { Answer = Answer.NotFound }
            : verdict with { Answer = Answer.CannotTell, Doubt = $"even the clearest effect could not give a corrected p below {atBest:G2}" };
    }

    private static Dictionary<string, double> Holm(Question[] family, Func<Question, double> pOf)
    {
        var corrected = new Dictionary<string, double>();
        double largest = 0;
        foreach (var (rank, question) in family.OrderBy(pOf).Index())
        {
            largest = Math.Max(largest, (family.Length - rank) * pOf(question));
            corrected[question.Key] = Math.Min(1, largest);
        }

        return corrected;
    }
}
