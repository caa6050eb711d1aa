using System.Text.RegularExpressions;
using System.Xml.Linq;
using Helix.Gpu.Report.Drawing;
using Helix.Gpu.Report.Figures;
using Helix.Gpu.Tests.Support;
using SkiaSharp;

namespace Helix.Gpu.Tests.CommandLine;

public sealed class ReportTests : CommandTest
{
    private string Report => In("out/report");

    private string Page => File.ReadAllText(Path.Combine(Report, "report.html"));

    [Fact]
    public void TheSampleGivesItsPlantedHelicesAndTheNumbersOfTheSingleCommands()
    {
        var summary = Run("analyze", Repository.Sample, "--label", "condition", "-o", Report);
        Assert.Equal([2, 8, 40], summary["selective_helices"]!.AsArray().Select(helix => (int)helix!).Order());
        Assert.Contains("differ between at least two labels: 2, 8, 40.", Page, StringComparison.Ordinal);
        Assert.Equal((double)Run("decode", Repository.Sample, "--label", "condition")["rate_accuracy"]!, (double)summary["rate_accuracy"]!);
        Assert.Equal((int)Run("significance", Repository.Sample, "--analytic", "--null", "uniform", "-o", Output)["significant_fdr"]!, (int)summary["significant_fdr_uniform"]!);
        Run("significance", Repository.Sample, "--analytic", "-o", Output);
        string results = Path.Combine(Report, "results.h5");
        Assert.Equal(ReadFingerprints(Output), ReadFingerprints(results));
        Assert.Equal(Read<double[]>("p_fdr"), Read<double[]>(results, "p_fdr"));
        Assert.Equal([25, 0, 0, 0, 25, 0, 0, 0, 25], Read<int[]>(results, "confusion"));

        // A perfect decoder's diagonal has the scale's top colour.
        using var confusion = SKBitmap.Decode(Path.Combine(Report, "figures", "confusion.png"));
        Assert.InRange(confusion.Pixels.Count(pixel => pixel == Style.Amount.GetColor(1).ToSKColor()), confusion.Pixels.Length / 20, confusion.Pixels.Length / 4);
    }

    [SkippableFact]
    public void EveryFigureLoadsInABrowserAndLabelsStayText()
    {
        Skip.IfNot(Child.IsInstalled("chromium"), "Needs chromium.");
        string[] names = ["<script>alert(1)</script>", "../=左\u001b[0m"];
        var random = new Random(2);
        var recording = TestRecording.Of([.. Enumerable.Range(0, 24).Select(trial => Patterns.Union(Patterns.Helix(trial % 2 == 0 || trial == 1 ? 2 : 5, 20), Patterns.Noise(random, 20, 15)))]);
        (recording with { Columns = new() { ["<i>"] = Enumerable.Range(0, 24).Select(trial => names[trial % 2]).ToArray() } }).WriteNwb(Input);
        File.WriteAllLines(In("paths.csv"), ["trial,x,y", .. Enumerable.Range(0, 48).Select(at => $"{at / 2},{at % 2},{random.NextDouble()}")]);
        object[] everything = ["--sliding", "0.75:0.25", "--epoch", "a<b>&=start_time:0:1", "--paths", In("paths.csv"), "--duration", 0.8];
        var figures = Run(["analyze", Input, "--label", "<i>", "-o", Report, .. everything])["figures"]!.AsArray();
        Assert.Equal(Gallery.Names, figures.Select(name => (string)name!));
        Assert.DoesNotMatch("<script|<i>|<b>&|\u001b|https?:", Page);
        Assert.Contains("&lt;script&gt;", Page, StringComparison.Ordinal);
        Assert.All(Gallery.Names, name => Assert.NotEmpty(XDocument.Load(Path.Combine(Report, "figures", $"{name}.svg")).Descendants()));

        File.WriteAllText(In("check.html"), $$"""
            <!DOCTYPE html><iframe src="out/report/report.html"></iframe>{{string.Concat(Gallery.Names.Select(name => $"<img src='out/report/figures/{name}.svg'>"))}}
            <script>onload = () => document.title = [...frames[0].document.images, ...document.images].map(image => image.naturalWidth > 0 ? 'y' : 'n').join('')</script>
            """);
        using var browser = new Child(
        [
            "chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync",
            .. Environment.IsPrivilegedProcess ? (string[])["--no-sandbox"] : [],
            $"--user-data-dir={In("profile")}", "--allow-file-access-from-files", "--enable-logging=stderr", "--dump-dom", new Uri(In("check.html")).AbsoluteUri,
        ]);
        var (_, document, log) = browser.Finish();
        Assert.Contains($"<title>{new string('y', 2 * Gallery.Names.Length)}</title>", document, StringComparison.Ordinal);
        Assert.DoesNotContain(":CONSOLE", log, StringComparison.Ordinal);
    }

    [Fact]
    public void AReportReplacesOnlyAnEarlierOne()
    {
        Directory.CreateDirectory(Report);
        File.WriteAllText(Path.Combine(Report, "report.html"), "mine");
        AssertRefused("--force", "analyze", Repository.Sample, "-o", Report);
        Assert.Equal("mine", Page);
        Assert.Single(Directory.GetFileSystemEntries(Report));

        Run("analyze", Repository.Sample, "--label", "condition", "-o", Report, "--force");
        File.WriteAllText(Path.Combine(Report, "figures", "mine.png"), "mine");
        Assert.Equal(8, Run("analyze", Repository.Sample, "-o", Report)["figures"]!.AsArray().Count);
        Assert.Equal(2 * 8 + 1, Directory.GetFiles(Path.Combine(Report, "figures")).Length);
        AssertRefused("no column", "analyze", Repository.Sample, "--label", "colour", "-o", In("new/folder"));
    }

    [Theory]
    [InlineData("--trials-where start=0", "")]
    [InlineData("--harmonic 0 --helices 7 --label condition", "")]
    [InlineData("--label condition --folds 30", "Decoding is left out")]
    [InlineData("--sliding 0.1:0.02 --helices 1-3 --memory 40M", "Distances and clusters are left out")]
    [InlineData("--null trials --label condition --surrogates 20 --harmonics 0-2", "")]
    [InlineData("--null relabel --surrogates 20 --events bursts --dimensions 1 --precision double", "")]
    public void WhatDoesNotApplyIsLeftOut(string options, string warning)
    {
        Run(["analyze", Repository.Sample, "-o", Report, .. options.Split(' ')]);
        Assert.Contains(warning.Length > 0 ? warning : "no warnings", Page, StringComparison.Ordinal);
        Assert.DoesNotMatch("NaN|∞|Infinity", Regex.Replace(Page, "base64,[^\"]*", ""));
    }

    [Fact]
    public void OneStrongValueAmongMillionsKeepsItsCell()
    {
        var values = new ComplexSingle[400 * 10_007];
        Array.Fill(values, new(0.1f, 0));
        values[399 * 10_007 + 5_000] = new(0, 1);
        var cells = Pooling.Grid(new(values, [.. Enumerable.Range(1, 10_007)]), [.. Enumerable.Range(0, 400)]);
        Assert.Equal(new(0, 1), cells[Pooling.MostRows - 1, Pooling.CellOf(5_000, 10_007, Pooling.MostColumns)]);
        Assert.Single(cells.Cast<ComplexSingle>(), cell => cell.Imaginary == 1);
    }
}
