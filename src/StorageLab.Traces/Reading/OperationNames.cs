using System.Text.RegularExpressions;
using StorageLab.Core;
using StorageLab.Core.Text;

namespace StorageLab.Traces.Reading;

/// <summary>Understands the names that traces give operations, and counts those that are not reads or writes.</summary>
internal sealed partial class OperationNames
{
    private const int MaxNamesListed = 6;

    private readonly NameTable names = new("operation names", 10_000);
    private readonly List<Operation?> meanings = [];
    private readonly List<long> counts = [];

    /// <summary>Null for a name that is not known.</summary>
    public static Operation? Meaning(string name) =>
        name.ToLowerInvariant() switch
        {
            // The two-digit names are SCSI operation codes, in hexadecimal.
            "read"
            or "rd"
            or "get"
            or "pread"
            or "pread64"
            or "readv"
            or "diskread"
            or "28"
            or "88"
            or "a8"
            or "0x28"
            or "0x88"
            or "0xa8"
            or "0x08" => Operation.Read,
            "write"
            or "wr"
            or "put"
            or "pwrite"
            or "pwrite64"
            or "writev"
            or "diskwrite"
            or "update"
            or "modify"
            or "append"
            or "2a"
            or "8a"
            or "aa"
            or "0x2a"
            or "0x8a"
            or "0xaa"
            or "0x0a" => Operation.Write,
            "trim" or "discard" or "unmap" or "0x42" => Operation.Trim,
            "flush"
            or "sync"
            or "fsync"
            or "datasync"
            or "fdatasync"
            or "sync_file_range"
            or "commit"
            or "f"
            or "fn"
            or "ff"
            or "0x35" => Operation.Flush,
            "create" or "creat" => Operation.Create,
            "remove" or "delete" or "unlink" => Operation.Remove,
            "truncate" or "ftruncate" => Operation.Truncate,
            "rename" => Operation.Rename,
            "mkdir" => Operation.MakeDirectory,
            "rmdir" => Operation.RemoveDirectory,
            "open"
            or "close"
            or "link"
            or "symlink"
            or "lookup"
            or "stat"
            or "getattr"
            or "setattr"
            or "access"
            or "readdir"
            or "readlink"
            or "n" => Operation.Other,
            var flags when BlockFlags().Match(flags) is { Success: true } match => match.Groups[1].Value switch
            {
                "r" => Operation.Read,
                "w" => Operation.Write,
                _ => Operation.Trim,
            },
            _ => null,
        };

    public Operation Count(ReadOnlySpan<byte> name)
    {
        var index = names.IndexOf(name);
        if (index == meanings.Count)
        {
            meanings.Add(Meaning(names.Names[index]));
            counts.Add(0);
        }

        counts[index]++;
        return meanings[index] ?? Operation.Other;
    }

    /// <summary>Counts an operation whose meaning the format has settled.</summary>
    public Operation Count(string name, Operation meaning)
    {
        var index = names.IndexOf(name);
        if (index == meanings.Count)
        {
            meanings.Add(meaning);
            counts.Add(0);
        }

        counts[index]++;
        return meaning;
    }

    public IEnumerable<string> Notes() =>
        List(meaning => meaning is not (null or Operation.Read or Operation.Write))
            .Select(list => $"Besides reads and writes, the file holds {list}.");

    public IEnumerable<string> Warnings() =>
        List(meaning => meaning is null)
            .Select(list => $"Operations with unknown names count as neither reads nor writes: {list}.");

    // Linux's RWBS field: a flush before, the operation, then forced unit access, read-ahead, synchronous, metadata or barrier.
    [GeneratedRegex("^f?([rwd])[fasmb]{0,4}$")]
    private static partial Regex BlockFlags();

    private IEnumerable<string> List(Func<Operation?, bool> wanted)
    {
        var found = Enumerable
            .Range(0, meanings.Count)
            .Where(index => wanted(meanings[index]))
            .OrderByDescending(index => counts[index])
            .ToList();
        var items = found
            .Take(MaxNamesListed)
            .Select(index => $"{NumberText.Plain(counts[index])} × {InputException.Quote(names.Names[index])}")
            .ToList();
        if (found.Count > MaxNamesListed)
        {
            items.Add($"{NumberText.Plain(found.Skip(MaxNamesListed).Sum(index => counts[index]))} more");
        }

        return items.Count == 0 ? [] : [string.Join(", ", items)];
    }
}
