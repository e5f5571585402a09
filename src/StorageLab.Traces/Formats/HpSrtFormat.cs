using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using StorageLab.Core.Packing;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Formats;

/// <summary>HP Labs' SRT: a text header up to a form feed, then records of big-endian 32-bit words.</summary>
internal sealed partial class HpSrtFormat : ITraceFormat
{
    private enum Word
    {
        RecordBytes,
        VersionAndType,
        Seconds,
        Microseconds,

        /// <summary>Microseconds from the request's arrival to its start at the disk.</summary>
        Start,

        /// <summary>Microseconds from the request's arrival to its completion.</summary>
        Stop,
        Bytes,
        Block,
        Device,
        Driver,
        Cylinder,
        Flags,
    }

    public TraceFormatInfo Info { get; } = new("srt", "HP SRT");

    public Evidence Evidence => Evidence.Magic;

    public RecordSource? TryOpen(ReadContext context)
    {
        using var content = context.OpenContent();
        return content.Start.Span.StartsWith("$$TR_IOREC"u8) ? new Source(context) : null;
    }

    // A disk's block opens with its type; the sections inside it are numbered in the same way but open with a name.
    [GeneratedRegex(@"(?<disk>[0-9]{1,3})\s*->\s*\{\s*disktype|sectorsize\s*=\s*(?<bytes>[0-9]{1,6})")]
    private static partial Regex DiskOrSectorSize();

    private sealed class Source(ReadContext context) : RecordSource
    {
        private const int MaxHeaderBytes = 1 << 20;
        private const int MinRecordBytes = 4 * ((int)Word.Flags + 1);
        private const int KnownVersion = 4;
        private const int RequestType = 1;

        private readonly ContentStream content = context.OpenContent();
        private readonly TraceClock clock = new(TimeUnit.Microsecond);
        private readonly byte[] words = new byte[4096];
        private Dictionary<int, long>? sectorBytes;

        public override TraceFields Fields =>
            TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.Device | TraceFields.Response;

        private uint this[Word word] => BinaryPrimitives.ReadUInt32BigEndian(words.AsSpan(4 * (int)word));

        public override bool TryRead(out TraceRecord record)
        {
            sectorBytes ??= ReadHeader();
            record = default;
            while (TryFill())
            {
                if ((this[Word.VersionAndType] & 0xFFFF) != RequestType)
                {
                    context.Operations.Count($"record of type {this[Word.VersionAndType] & 0xFFFF}", Operation.Other);
                    continue;
                }

                if (
                    this[Word.VersionAndType] >> 16 != KnownVersion
                    || this[Word.RecordBytes] < MinRecordBytes
                    || !clock.TryConvert(
                        new ExactNumber((this[Word.Seconds] * 1_000_000L) + this[Word.Microseconds]),
                        out var timeNs
                    )
                )
                {
                    throw content.Refusal(
                        $"is damaged before byte {content.Position}, or has records of another version than {KnownVersion}"
                    );
                }

                var disk = (int)(this[Word.Device] >> 8) & 0xFF;
                record = new TraceRecord
                {
                    TimeNs = timeNs,
                    OffsetBytes = this[Word.Block] * SectorBytesOf(disk),
                    SizeBytes = this[Word.Bytes],
                    ResponseNs = this[Word.Stop] * 1000L,
                    Device = context.Devices.IndexOf(disk.ToString(CultureInfo.InvariantCulture)),
                    Operation = (this[Word.Flags] & 1) == 1 ? Operation.Read : Operation.Write,
                };
                return true;
            }

            context.Log.Warn(content.Warnings);
            return false;
        }

        public override void Dispose() => content.Dispose();

        private long SectorBytesOf(int disk)
        {
            if (context.Options.SectorBytes is null && sectorBytes!.TryAdd(disk, context.SectorBytes))
            {
                context.Log.Warn(
                    $"The header gives no sector size for disk {disk}, so {context.SectorBytes} bytes were assumed. Set sector_bytes if that is wrong."
                );
            }

            return context.Options.SectorBytes ?? sectorBytes![disk];
        }

        private Dictionary<int, long> ReadHeader()
        {
            var header = new StringBuilder();
            for (int next; (next = content.ReadByte()) != '\f'; )
            {
                header.Append(
                    next >= 0 && header.Length < MaxHeaderBytes
                        ? (char)next
                        : throw content.Refusal("has an SRT header that does not end")
                );
            }

            var sizes = new Dictionary<int, long>();
            var disk = 0;
            foreach (var match in DiskOrSectorSize().Matches(header.ToString()).Cast<Match>())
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

            context.Log.Note(
                context.Options.SectorBytes is { } chosen
                    ? $"Sectors have {chosen} bytes."
                    : $"By the header, sectors have {string.Join(" or ", sizes.Values.Distinct().DefaultIfEmpty(context.SectorBytes))} bytes."
            );
            context.Log.Warn(
                context.Options.TimeUnit is null
                    ? []
                    : ["time_unit is ignored: SRT records have seconds and microseconds."]
            );
            return sizes;
        }

        private bool TryFill()
        {
            if (context.Log.Records % 4096 == 0)
            {
                context.Report(content.Progress);
            }

            var read = content.ReadAtLeast(words.AsSpan(0, 4), 4, throwOnEndOfStream: false);
            var length = read < 4 ? 8 : this[Word.RecordBytes];
            if (length < 8 || length > words.Length)
            {
                throw content.Refusal(
                    $"is damaged at byte {content.Position - 4}: a record claims {NumberText.Count(length, "byte")}"
                );
            }

            read += content.ReadAtLeast(words.AsSpan(4, (int)length - 4), (int)length - 4, throwOnEndOfStream: false);
            context.Log.Warn(read > 0 && read < length ? ["The last record is cut off, and was skipped."] : []);
            return read == length;
        }
    }
}
