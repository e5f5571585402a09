namespace StorageLab.Traces.Tables;

/// <summary>
/// The names of a table's columns, whether from its header or from the user, and where its records start.
/// </summary>
internal sealed class TableHeader(IReadOnlyList<string> names, char delimiter, long firstRecordLine)
{
    public IReadOnlyList<string> Names => names;

    /// <summary>What each name says, or null for an unknown name.</summary>
    public IReadOnlyList<NamedColumn?> Meanings { get; } = LookUp(names);

    public char Delimiter => delimiter;

    /// <inheritdoc cref="TableLayout.FirstLine"/>
    public long FirstRecordLine => firstRecordLine;

    /// <summary>
    /// Finds the column that holds the time, or else the date. Returns <see cref="TableLayout.Absent"/> if the names
    /// have neither.
    /// </summary>
    public static int FindTimeColumn(IReadOnlyList<string> names)
    {
        var meanings = LookUp(names);
        var times = FindBestColumns(meanings, ColumnRole.Time);
        var dates = FindBestColumns(meanings, ColumnRole.Date);
        return times.Concat(dates).FirstOrDefault(TableLayout.Absent);
    }

    public static bool HasTimeColumn(IReadOnlyList<string> names) => FindTimeColumn(names) != TableLayout.Absent;

    /// <summary>Finds the columns that have the surest names for a role. More than one means a tie.</summary>
    public static List<int> FindBestColumns(IReadOnlyList<NamedColumn?> meanings, ColumnRole role)
    {
        var candidates = Enumerable.Range(0, meanings.Count).Where(column => meanings[column]?.Role == role).ToList();
        var bestRank = candidates.Min(column => meanings[column]?.Rank);
        return candidates.FindAll(column => meanings[column]?.Rank == bestRank);
    }

    /// <summary>Tells whether a name marks its column as one to leave out.</summary>
    public static bool IsLeftOut(string name) => name is "" or "-";

    /// <summary>Returns what a column's name says, or null if the column is absent or its name is unknown.</summary>
    public NamedColumn? MeaningOf(int column) => column == TableLayout.Absent ? null : Meanings[column];

    private static List<NamedColumn?> LookUp(IReadOnlyList<string> names) => [.. names.Select(HeaderVocabulary.Find)];
}
