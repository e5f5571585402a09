using System.Text.Json.Nodes;
using StorageLab.Core.Results;

namespace StorageLab.Experiments;

/// <summary>A figure of a paper, beside the same figure from this run.</summary>
/// <param name="Figure">What the paper states.</param>
/// <param name="Measured">What this run gives, in the figure's unit.</param>
/// <param name="Remark">Why the two may differ.</param>
internal sealed record FigureComparison(PaperFigure Figure, double Measured, string Remark)
{
    private const string TableName = "paper";

    private static readonly Column WhatColumn = new("claim", "Figure");
    private static readonly Column PaperColumn = new("paper", "The paper") { Digits = 3 };
    private static readonly Column MeasuredColumn = new("measured", "This run") { Digits = 3 };
    private static readonly Column UnitColumn = new("unit", "Unit");
    private static readonly Column RemarkColumn = new("remark", "Why they may differ");

    /// <summary>Adds the table that sets a paper's figures beside those of this run.</summary>
    public static void AddTo(ResultBuilder result, params IEnumerable<FigureComparison> comparisons)
    {
        Column[] columns = [WhatColumn, PaperColumn, MeasuredColumn, UnitColumn, RemarkColumn];
        var rows = comparisons.Select(comparison => comparison.ToRow());
        result.Table(TableName, Table.Create("Beside the paper", columns, rows));
    }

    /// <summary>Reads what a run gave for a figure, from the table that <see cref="AddTo"/> has added.</summary>
    /// <remarks>
    /// The table's columns are a released format, and none of them holds a figure's id. So the row is found by the
    /// label and the number that the figure declares, which are the ones that it was written with.
    /// </remarks>
    public static (double? Measured, string Remark) ReadFrom(Result result, PaperFigure figure)
    {
        var row = result.Tables[TableName].Single(row => IsRowOf(figure, row));
        var measured = Table.Number(row[MeasuredColumn.Name]);
        var remark = (string)row[RemarkColumn.Name]!;
        return (measured, remark);
    }

    private static bool IsRowOf(PaperFigure figure, JsonObject row) =>
        (string?)row[WhatColumn.Name] == figure.What && Table.Number(row[PaperColumn.Name]) == figure.Value;

    private object?[] ToRow() => [Figure.What, Figure.Value, Measured, Figure.Unit, Remark];
}
