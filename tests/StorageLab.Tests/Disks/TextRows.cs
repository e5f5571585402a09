using System.Globalization;

namespace StorageLab.Tests.Disks;

internal static class TextRows
{
    /// <summary>Builds the lines of a table, with numbers in the invariant culture.</summary>
    public static string Build(int count, Func<int, FormattableString> rowAt)
    {
        var rows = Enumerable.Range(0, count).Select(index => rowAt(index).ToString(CultureInfo.InvariantCulture));
        return string.Join('\n', rows);
    }
}
