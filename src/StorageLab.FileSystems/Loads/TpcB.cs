using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>A load shaped like TPC-B. A branch has 10 tellers and 100,000 accounts, each a row of 100 bytes; the history has a row of 50 bytes for each transaction.</summary>
public sealed record TpcB(int Branches)
{
    private const int RowBytes = 100;
    private const int HistoryBytes = 50;
    private const int PageBytes = 4096;
    private const int RowsPerPage = PageBytes / RowBytes;

    public long Bytes => Tables.Sum(table => table.Bytes);

    public IEnumerable<FileCall> SetUp =>
        Tables
            .Select(table => new FileCall(CallKind.Write, table.Path, 0, table.Bytes))
            .Append(new FileCall(CallKind.Create, "db/history"));

    public IEnumerable<FileCall> WarmUp => FileLoads.ReadAll(Tables);

    private IEnumerable<(string Path, long Bytes)> Tables =>
        Rows.Select(table => (table.Path, ((table.Rows / RowsPerPage) + 1) * PageBytes));

    private (string Path, long Rows)[] Rows =>
        [("db/accounts", Branches * 100_000L), ("db/tellers", Branches * 10L), ("db/branches", Branches)];

    /// <summary>Each changes one row of each table, adds to the history, and forces all of it to disk. Its computing takes an exponential time.</summary>
    public IEnumerable<FileCall> Transactions(long count, double thinkMs, long seed)
    {
        var random = new RandomSource(seed, "tpc-b");
        var tables = Rows;
        for (var transaction = 0L; transaction < count; transaction++)
        {
            yield return FileCall.Compute(random.NextExponential(thinkMs));
            foreach (var (path, rows) in tables)
            {
                var (page, row) = Math.DivRem(random.NextLong(rows), RowsPerPage);
                yield return new FileCall(CallKind.Write, path, (page * PageBytes) + (row * RowBytes), RowBytes);
            }

            yield return new FileCall(CallKind.Write, "db/history", transaction * HistoryBytes, HistoryBytes);
            yield return new FileCall(CallKind.Sync);
        }
    }
}
