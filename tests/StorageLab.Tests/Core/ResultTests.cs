using System.Text;
using StorageLab.Core.Results;
using StorageLab.Core.Text;

namespace StorageLab.Tests.Core;

public sealed class ResultTests
{
    [Fact]
    public void Numbers_that_are_not_finite_become_null_with_a_reason()
    {
        object?[] row = [double.PositiveInfinity];
        var series = Series.Create("s", SeriesStyle.Line, [(1, double.NaN)]);
        var builder = new ResultBuilder("test", []);
        builder.Metric("ratio", "Ratio", double.NaN, whyMissing: "nothing was counted");
        builder.Table("rows", Table.Create("Rows", [new Column("x", "X")], [row]));
        builder.Chart(new Chart("c", "C", new Axis("X", "s"), new Axis("Y", "s"), [series]));

        var result = Result.FromJson(builder.Build().ToJson());

        Assert.Null(result.Metrics["ratio"].Value);
        Assert.Null(result.Tables["rows"][0]["x"]);
        Assert.Null(result.Charts[0].Series[0].Y[0]);
        Assert.Equal(["ratio has no value: nothing was counted."], result.Warnings);
    }

    [Fact]
    public void Text_in_a_CSV_cannot_become_a_formula_or_another_cell()
    {
        object?[][] rows =
        [
            ["=1+1", -2.5],
            ["a,\"b\"", null],
            [" @x", 41200],
        ];
        var table = Table.Create("", [new Column("name", ""), new Column("n", "")], rows);
        using var csv = new MemoryStream();

        Csv.Write(csv, table);

        const string Expected = """"
            name,n
            '=1+1,-2.5
            "a,""b""",
            ' @x,41200

            """";
        Assert.Equal(Expected.ReplaceLineEndings("\n"), Encoding.UTF8.GetString(csv.ToArray()));
    }

    [Theory]
    [InlineData(41200, "41,200")]
    [InlineData(144.1602, "144.16")]
    [InlineData(1234567.89, "1,234,568")]
    [InlineData(0.00012345678, "0.00012346")]
    [InlineData(-1.5e-7, "-1.5e-7")]
    [InlineData(2.5e200, "2.5e200")]
    [InlineData(0, "0")]
    public void Numbers_read_plainly(double value, string text) => Assert.Equal(text, NumberText.Plain(value));
}
