namespace StorageLab.Tests.Repository;

public sealed class StyleTests
{
    private const int MaxColumns = 120;

    [Fact]
    public void The_code_keeps_the_rules()
    {
        var faults = new List<string>();
        foreach (var path in ListSourceFiles())
        {
            var code = GetCSharp(path);
            faults.AddRange(StyleRules.Check(code).Select(fault => $"{path}({fault.Line}): {fault.Rule}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Fact]
    public void No_line_runs_past_the_margin()
    {
        // The formatter leaves comments, strings and Razor markup as they are.
        var faults = new List<string>();
        foreach (var path in ListSourceFiles())
        {
            var longLines = File.ReadLines(path).Index().Where(line => line.Item.Length > MaxColumns);
            faults.AddRange(longLines.Select(line => $"{path}({line.Index + 1}) is over {MaxColumns} columns."));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [Theory]
    [InlineData("(a, b) = (x, y);", StyleRules.PackedTuple)]
    [InlineData("var (a, b) = c ? (1, 2) : (3, 4);", StyleRules.PackedTuple)]
    [InlineData("int a = 1, b = 2;", StyleRules.SeveralVariables)]
    [InlineData("a = b ? 1 : c ? 2 : 3;", StyleRules.NestedConditional)]
    [InlineData("a[i++] = 1;", StyleRules.HiddenSideEffect)]
    [InlineData("while ((a = Next()) > 0) { }", StyleRules.HiddenSideEffect)]
    [InlineData("for (;; a++, b++) { }", StyleRules.PackedLoop)]
    [InlineData("a = Next() is var b && b > 0;", StyleRules.VarPattern)]
    [InlineData("Warn(a ? [] : [b]);", StyleRules.OptionalElement)]
    [InlineData("a = b ? c : throw d;", StyleRules.ConditionalThrow)]
    public void A_packed_statement_is_found(string statement, string rule)
    {
        var fault = Assert.Single(StyleRules.Check(statement));

        Assert.Equal(rule, fault.Rule);
    }

    [Theory]
    [InlineData("(a[i], a[j]) = (a[j], a[i]);")]
    [InlineData("var (a, b) = Split();")]
    [InlineData("for (var i = 0; i < n; i++) { a += b ? 1 : 0; }")]
    [InlineData("a = new A { B = Find() ?? throw c };")]
    public void A_plain_statement_passes(string statement) => Assert.Empty(StyleRules.Check(statement));

    private static List<string> ListSourceFiles()
    {
        var files = new List<string>();
        foreach (var top in new[] { "src", "tests" })
        {
            var folder = Path.Combine(Prerequisites.Checkout, top);
            var everything = Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories);
            files.AddRange(everything.Where(path => IsSource(Path.GetRelativePath(folder, path))));
        }

        Assert.NotEmpty(files);
        return files;
    }

    private static bool IsSource(string path)
    {
        var isBuilt = path.Split(Path.DirectorySeparatorChar).Any(folder => folder is "bin" or "obj");
        return !isBuilt && Path.GetExtension(path) is ".cs" or ".razor";
    }

    /// <summary>Returns a file's C#. For a component that is its @code block, on the lines where it stands.</summary>
    private static string GetCSharp(string path)
    {
        const string Directive = "@code";
        var text = File.ReadAllText(path);
        if (Path.GetExtension(path) == ".cs")
        {
            return text;
        }

        var start = text.IndexOf(Directive, StringComparison.Ordinal);
        if (start < 0)
        {
            return "";
        }

        var blankLines = new string('\n', text.AsSpan(0, start).Count('\n'));
        return $"{blankLines}class Component{text[(start + Directive.Length)..]}";
    }
}
