using System.IO.Compression;
using Helix.Gpu.Tests.Support;

namespace Helix.Gpu.Tests.Files;

public sealed class TrialTableTests : SourceTest
{
    [Theory]
    [InlineData("start,stop,side\nms,s,\n0,1,a\n2000,3,b\n4000,5,a\n6000,7,b\n", "")]
    [InlineData("Start (ms),end_ms\n0,1000\n2000,3000\n4000,5000\n6000,7000\n", "")]
    [InlineData("cue,side\n[ms],-\n500,a\n2500,b\n4500,a\n6500,b\n", "--align cue --window -0.5:0.5")]
    [InlineData("onset\tduration\ttrial_type\n0\t1\tgo\n2\t1\tn/a\n4\t1\tgo\n5\tn/a\tgo\n6\t1\tgo\n", "")]
    [InlineData("onset\tduration\n0\t0\n2\t0\n4\tn/a\n6\t0\n", "--window 0:1")]
    [InlineData("timestamp\n0\n2\n4\n6\n", "--window 0:1")]
    public void TimesAreFoundInTheirUnit(string text, string options) => Known.AssertFingerprints(
        Transform(Kilosort(), ["--trials", Write("events.txt", text), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]));

    [Theory]
    [InlineData("onset\tduration\n0\t0\n2\tn/a\n", "--window")]
    [InlineData("start,stop\nsamples,samples\n0,100\n", "samples")]
    public void WhatGivesNoWindowIsRefused(string text, string naming) =>
        AssertTransformRefused(naming, Kilosort(), "--trials", Write("events.txt", text));

    [Fact]
    public void AWorkbookIsReadFromTheSheetThatHoldsTheTable()
    {
        string[] trials = ["Mouse 7", "", "Start,Stop,hit", "0,1,true", "2,3,false", "4,5,true", "6,7,true", "#DIV/0!,9,true"];
        string sorted = Kilosort();
        AssertTransformRefused("several sheets", sorted, "--trials", Workbook("two.xlsx", trials, trials));
        Known.AssertFingerprints(Transform(sorted, "--trials", Workbook("good.xlsx", ["Notes", "slept well"], trials)));
        AssertWarned("'Sheet2'");
        AssertWarned("Dropped 1 of 5");
        Assert.Equal([1, 0, 1, 1], Read<long[]>("trials/hit"));
    }

    private static string Cell(string value, char column, int row) => value switch
    {
        "" => "",
        "true" or "false" => $"<c r='{column}{row}' t='b'><v>{(value == "true" ? 1 : 0)}</v></c>",
        ['#', ..] => $"<c r='{column}{row}' t='e'><v>{value}</v></c>",
        [>= '0' and <= '9', ..] => $"<c r='{column}{row}'><f>0+{value}</f><v>{value}</v></c>",
        _ => $"<c r='{column}{row}' t='inlineStr'><is><t>{value}</t></is></c>",
    };

    private string Workbook(string name, params string[][] sheets)
    {
        const string Schemas = "http://schemas.openxmlformats.org", Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        using var zip = ZipFile.Open(In(name), ZipArchiveMode.Create);
        void Add(string entry, string xml)
        {
            using var writer = new StreamWriter(zip.CreateEntry(entry).Open());
            writer.Write(xml);
        }

        string Row(string cells, int row) =>
            $"<row r='{row + 1}'>{string.Concat(cells.Split(',').Select((cell, at) => Cell(cell, (char)('A' + at), row + 1)))}</row>";
        string EachSheet(Func<int, string> xml) => string.Concat(Enumerable.Range(1, sheets.Length).Select(xml));

        string listed = EachSheet(number => $"<sheet name='Sheet{number}' sheetId='{number}' r:id='r{number}'/>");
        string links = EachSheet(number => $"<Relationship Id='r{number}' Target='worksheets/sheet{number}.xml'/>");
        Add(
            "xl/workbook.xml",
            $"<workbook {Main} xmlns:r='{Schemas}/officeDocument/2006/relationships'><sheets>{listed}</sheets></workbook>");
        Add("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schemas}/package/2006/relationships'>{links}</Relationships>");
        foreach (var (at, rows) in sheets.Index())
        {
            string data = string.Concat(rows.Select(Row));
            Add($"xl/worksheets/sheet{at + 1}.xml", $"<worksheet {Main}><sheetData>{data}</sheetData></worksheet>");
        }

        return In(name);
    }
}
