using System.Globalization;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Nfs;

/// <summary>
/// A line of nfsdump. Its columns are seconds, source, destination, T or U, C or R with the NFS version, xid, and the
/// procedure's number and name. Keys and their values follow, with numbers in hexadecimal.
/// </summary>
internal readonly struct NfsLine(Row row)
{
    private const int TimeColumn = 0;
    private const int SourceColumn = 1;
    private const int DestinationColumn = 2;
    private const int KindColumn = 4;
    private const int XidColumn = 5;
    private const int ProcedureColumn = 7;
    private const int FirstKeyColumn = 8;

    private const long MaxNumber = 1L << 60;

    public bool IsCallOrReply =>
        row.Count >= FirstKeyColumn && row[KindColumn] is [(byte)'C' or (byte)'R', (byte)'2' or (byte)'3'];

    public bool IsCall => row[KindColumn][0] == 'C';

    /// <summary>Whether the line has the key with which a whole line ends.</summary>
    public bool HasLastKey => Find("len"u8) is not null;

    public ReadOnlySpan<byte> Time => row[TimeColumn];

    /// <summary>The client and the xid, which a call and its reply have in common.</summary>
    public string Transaction => $"{row.Text(IsCall ? SourceColumn : DestinationColumn)} {row.Text(XidColumn)}";

    public string Procedure => row.Text(ProcedureColumn);

    /// <summary>Whether a reply reports success. Its status comes before its keys.</summary>
    public bool Succeeded => row[FirstKeyColumn].SequenceEqual("OK"u8);

    /// <summary>The handle of the file or directory on which a call works.</summary>
    public string? Handle => Find("fh"u8) ?? Find("file"u8);

    /// <summary>The handle that a reply gives for the entry that its call named.</summary>
    public string? ReturnedHandle => Find("fh"u8);

    public long? Offset => ParseHexadecimal(Find("off"u8) ?? Find("offset"u8));

    public long? Count => ParseHexadecimal(Find("count"u8) ?? Find("tcount"u8));

    /// <summary>The length that a setattr gives to its file, or null if it leaves the length alone.</summary>
    public long? NewSize => ParseHexadecimal(Find("size"u8)) is { } size and not uint.MaxValue ? size : null;

    /// <summary>The name that a call gives within the directory of its <see cref="Handle"/>.</summary>
    public string? Name => Find("name"u8) ?? Find("fn"u8);

    /// <summary>The handle of the directory to which a rename moves its file.</summary>
    public string? NewDirectoryHandle => Find("fh2"u8);

    /// <summary>The name that a rename gives to its file.</summary>
    public string? NewName => Find("name2"u8) ?? Find("fn2"u8);

    private static long? ParseHexadecimal(string? text)
    {
        var isNumber = long.TryParse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value);
        return isNumber && value is >= 0 and < MaxNumber ? value : null;
    }

    private static bool IsNameKey(ReadOnlySpan<byte> word) => word.StartsWith("name"u8) || word.StartsWith("fn"u8);

    /// <summary>
    /// Finds the value of a key. A file may be named like a key, so the word after "name" or "fn" is never taken for
    /// one.
    /// </summary>
    private string? Find(ReadOnlySpan<byte> key)
    {
        for (var index = FirstKeyColumn; index < row.Count - 1; index++)
        {
            if (row[index].SequenceEqual(key) && !IsNameKey(row[index - 1]))
            {
                return row.Text(index + 1);
            }
        }

        return null;
    }
}
