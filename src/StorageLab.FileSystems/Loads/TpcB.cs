using StorageLab.Core.Statistics;
using StorageLab.FileSystems.Host;

namespace StorageLab.FileSystems.Loads;

/// <summary>
/// A workload shaped like TPC-B. A branch has 10 tellers and 100,000 accounts, each a row of 100 bytes. The history has
/// a row of 50 bytes for each transaction.
/// </summary>
public sealed record TpcB(int Branches)
{
    private const long AccountsPerBranch = 100_000;
    private const long TellersPerBranch = 10;
    private const int RowBytes = 100;
    private const int HistoryRowBytes = 50;
    private const int PageBytes = 4096;
    private const int RowsPerPage = PageBytes / RowBytes;
    private const string HistoryPath = "db/history";

    /// <summary>The size of the tables, without the history.</summary>
    public long Bytes => Tables.Sum(table => table.Bytes);

    /// <summary>The calls that write the tables and create an empty history.</summary>
    public IEnumerable<FileCall> SetUp =>
        Tables
            .Select(table => new FileCall(CallKind.Write, table.Path, 0, table.Bytes))
            .Append(new FileCall(CallKind.Create, HistoryPath));

    /// <summary>The calls that read all tables into the cache.</summary>
    public IEnumerable<FileCall> WarmUp => FileLoads.ReadAll(Tables.Select(table => (table.Path, table.Bytes)));

    private DatabaseTable[] Tables =>
        [
            new("db/accounts", Branches * AccountsPerBranch),
            new("db/tellers", Branches * TellersPerBranch),
            new("db/branches", Branches),
        ];

    /// <summary>
    /// Each transaction computes for an exponentially distributed time, changes one row of each table, adds a row to
    /// the history, and forces all of it to disk.
    /// </summary>
    public IEnumerable<FileCall> Transactions(long count, double thinkMs, long seed)
    {
        var random = new RandomSource(seed, "tpc-b");
        var tables = Tables;
        for (var transaction = 0L; transaction < count; transaction++)
        {
            yield return FileCall.Compute(random.NextExponential(thinkMs));
            foreach (var table in tables)
            {
                var (page, rowInPage) = Math.DivRem(random.NextLong(table.Rows), RowsPerPage);
                var offset = (page * PageBytes) + (rowInPage * RowBytes);
                yield return new FileCall(CallKind.Write, table.Path, offset, RowBytes);
            }

            yield return new FileCall(CallKind.Write, HistoryPath, transaction * HistoryRowBytes, HistoryRowBytes);
            yield return new FileCall(CallKind.Sync);
        }
    }

    private sealed record DatabaseTable(string Path, long Rows)
    {
        public long Bytes => ((Rows / RowsPerPage) + 1) * PageBytes;
    }
}
