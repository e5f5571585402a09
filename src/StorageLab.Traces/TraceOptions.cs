namespace StorageLab.Traces;

/// <summary>Overrides for what is otherwise found from the file's content.</summary>
public sealed partial record TraceOptions
{
    /// <summary>The name of the parameter for <see cref="Columns"/>, which can be saved with a dataset in <see cref="Core.InputFile.Settings"/>.</summary>
    public const string ColumnsSetting = "columns";

    /// <summary>The id of one of <see cref="TraceFormats.All"/>.</summary>
    public string? Format { get; init; }

    public TimeUnit? TimeUnit { get; init; }

    public int? SectorBytes { get; init; }

    /// <summary>A name for each column of a table, in place of its header. "-" leaves a column out.</summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>'.' or ','.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>A file with a larger share of unreadable lines is refused; up to it they are skipped and reported.</summary>
    public double MaxBadLinesPercent { get; init; } = 1;
}
