using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core.Packing;

namespace StorageLab.Traces.Srt;

/// <summary>Reads the text header of an SRT trace, which describes the disks.</summary>
internal static partial class SrtHeader
{
    private const int MaxBytes = 1 << 20;

    /// <summary>Reads the header up to its form feed, and returns the sector size of each disk that has one.</summary>
    public static Dictionary<int, long> ReadSectorSizes(ContentStream content)
    {
        var sizes = new Dictionary<int, long>();
        var disk = 0;
        foreach (Match match in DiskOrSectorSize().Matches(ReadText(content)))
        {
            if (match.Groups["disk"].Success)
            {
                disk = int.Parse(match.Groups["disk"].ValueSpan, CultureInfo.InvariantCulture);
            }
            else
            {
                sizes[disk] = long.Parse(match.Groups["bytes"].ValueSpan, CultureInfo.InvariantCulture);
            }
        }

        return sizes;
    }

    private static string ReadText(ContentStream content)
    {
        var text = new StringBuilder();
        while (true)
        {
            var next = content.ReadByte();
            if (next == '\f')
            {
                return text.ToString();
            }

            if (next < 0 || text.Length >= MaxBytes)
            {
                throw content.Refusal("has an SRT header that does not end");
            }

            text.Append((char)next);
        }
    }

    // A disk's block opens with its type. The sections inside it are numbered in the same way, but open with a name.
    [GeneratedRegex(@"(?<disk>[0-9]{1,3})\s*->\s*\{\s*disktype|sectorsize\s*=\s*(?<bytes>[0-9]{1,6})")]
    private static partial Regex DiskOrSectorSize();
}
