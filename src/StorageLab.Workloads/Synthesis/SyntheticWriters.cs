using System.Globalization;
using System.Text;
using StorageLab.Core.Results;
using StorageLab.Traces;

namespace StorageLab.Workloads.Synthesis;

/// <summary>Writes generated requests in the formats that other tools read.</summary>
public static class SyntheticWriters
{
    /// <summary>Block formats need a size, so a request without one gets this.</summary>
    public const long DefaultSizeBytes = 4096;

    // 1 January 2000 in Windows ticks.
    private const long MsrStartTicks = 125_911_584_000_000_000;

    public static void Table(Stream stream, IEnumerable<SyntheticRequest> requests) =>
        Csv.Write(
            stream,
            ["time", "file", "op", "offset", "size"],
            requests.Select(request =>
                new object?[]
                {
                    decimal.Round((decimal)request.TimeSeconds, 9),
                    request.File.Name,
                    Word(request),
                    request.OffsetBytes,
                    request.SizeBytes,
                }
            )
        );

    public static void Msr(Stream stream, IEnumerable<SyntheticRequest> requests) =>
        Lines(
            stream,
            requests.Select(request =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{MsrStartTicks + (long)Math.Round(request.TimeSeconds * 1e7)},synthetic,{request.File.Disk},{(request.Operation == Operation.Read ? "Read" : "Write")},{Offset(request)},{Size(request)},0"
                )
            )
        );

    /// <summary>Version 3, on files named disk0.img and so on. The source's names are never used, so a replay cannot write to what they name.</summary>
    public static void Fio(Stream stream, IEnumerable<SyntheticRequest> requests, int disks)
    {
        var last = 0L;
        IEnumerable<string> Each(string action) =>
            Enumerable
                .Range(0, disks)
                .Select(disk => string.Create(CultureInfo.InvariantCulture, $"{last} {FioFile(disk)} {action}"));
        var body = requests.Select(request =>
            string.Create(
                CultureInfo.InvariantCulture,
                $"{last = (long)Math.Round(request.TimeSeconds * 1e6)} {FioFile(request.File.Disk)} {Word(request)} {Offset(request)} {Size(request)}"
            )
        );
        Lines(
            stream,
            Each("add").Concat(Each("open")).Concat(body).Concat(Each("close")).Prepend("fio version 3 iolog")
        );
    }

    public static string FioFile(int disk) => string.Create(CultureInfo.InvariantCulture, $"disk{disk}.img");

    /// <summary>Where the request ends on its disk.</summary>
    public static long End(SyntheticRequest request) => Offset(request) + Size(request);

    private static string Word(SyntheticRequest request) => request.Operation == Operation.Read ? "read" : "write";

    private static long Offset(SyntheticRequest request) => request.File.BaseBytes + request.OffsetBytes;

    private static long Size(SyntheticRequest request) => request.SizeBytes > 0 ? request.SizeBytes : DefaultSizeBytes;

    private static void Lines(Stream stream, IEnumerable<string> lines)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true)
        {
            NewLine = "\n",
        };
        foreach (var line in lines)
        {
            writer.WriteLine(line);
        }
    }
}
