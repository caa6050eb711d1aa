using Helix.Gpu.Calibration;

// Prints the table of docs/analyses.md: how often each test finds something where there is nothing, and where there is something.
int repeats = args.Length > 0 ? int.Parse(args[0], null) : 200;
Console.WriteLine("| test | with no effect | false positives | with an effect | power |");
Console.WriteLine("|---|---|---|---|---|");
foreach (var row in Cases.All)
{
    string power = row.Effect is null ? "" : Share(row.Effect, row.Finds);
    Console.WriteLine($"| {row.Test} | {row.NoEffect.Name} | {Share(row.NoEffect, row.Finds)} | {row.Effect?.Name} | {power} |");
}

string Share(Scenario scenario, Func<SimulatedSession, double> finds)
{
    double share = Enumerable.Range(0, repeats).Average(seed => finds(scenario.Make(new Random(seed))));
    return $"{100 * share:0.0} %";
}
