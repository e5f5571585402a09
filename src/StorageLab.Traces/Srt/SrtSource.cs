using System.Buffers.Binary;
using System.Globalization;
using StorageLab.Core.Packing;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Srt;

/// <summary>Reads the binary records of an SRT trace. Each starts with its own length and type.</summary>
internal sealed class SrtSource(ReadContext context) : RecordSource
{
    private const int WordBytes = 4;
    private const int MinRecordBytes = WordBytes * ((int)Word.VersionAndType + 1);
    private const int MinRequestBytes = WordBytes * ((int)Word.Flags + 1);
    private const int MaxRecordBytes = 4096;
    private const int KnownVersion = 4;
    private const int RequestType = 1;
    private const int ReadFlag = 1;
    private const int RecordsPerProgressReport = 4096;

    private readonly ContentStream content = context.OpenContent();
    private readonly TraceClock clock = new(TimeUnit.Microsecond);
    private readonly byte[] buffer = new byte[MaxRecordBytes];
    private Dictionary<int, long>? sectorBytesByDisk;

    /// <summary>The words of a request's record, in their order.</summary>
    private enum Word
    {
        RecordBytes,
        VersionAndType,
        Seconds,
        Microseconds,

        /// <summary>The microseconds from the request's arrival to its start at the disk.</summary>
        Start,

        /// <summary>The microseconds from the request's arrival to its completion.</summary>
        Stop,
        Bytes,
        Block,
        Device,
        Driver,
        Cylinder,
        Flags,
    }

    public override TraceFields Fields =>
        TraceFields.Operation | TraceFields.Offset | TraceFields.Size | TraceFields.Device | TraceFields.Response;

    public override bool TryRead(out TraceRecord record)
    {
        sectorBytesByDisk ??= ReadHeader();
        while (TryFillBuffer())
        {
            var type = GetWord(Word.VersionAndType) & 0xFFFF;
            if (type == RequestType)
            {
                record = ParseRequest();
                return true;
            }

            context.Operations.Count($"record of type {type}", Operation.Other);
        }

        context.Log.Warn(content.Warnings);
        record = default;
        return false;
    }

    public override void Dispose() => content.Dispose();

    private uint GetWord(Word word) => BinaryPrimitives.ReadUInt32BigEndian(buffer.AsSpan(WordBytes * (int)word));

    private Dictionary<int, long> ReadHeader()
    {
        var sizes = SrtHeader.ReadSectorSizes(content);
        if (context.Options.SectorBytes is { } chosen)
        {
            context.Log.Note($"Sectors have {chosen} bytes.");
        }
        else
        {
            var distinctSizes = sizes.Values.Distinct().DefaultIfEmpty(context.SectorBytes);
            context.Log.Note($"By the header, sectors have {string.Join(" or ", distinctSizes)} bytes.");
        }

        if (context.Options.TimeUnit is not null)
        {
            context.Log.Warn("time_unit is ignored: SRT records have seconds and microseconds.");
        }

        return sizes;
    }

    /// <summary>Reads the next record into the buffer. Returns false if no whole record is left.</summary>
    private bool TryFillBuffer()
    {
        if (context.Log.Records % RecordsPerProgressReport == 0)
        {
            context.ReportProgress(content.Progress);
        }

        var read = ReadUpTo(buffer.AsSpan(0, WordBytes));
        var length = read < WordBytes ? MinRecordBytes : GetWord(Word.RecordBytes);
        if (length is < MinRecordBytes or > MaxRecordBytes)
        {
            throw content.Refusal(
                $"is damaged at byte {content.Position - WordBytes}: a record claims {NumberText.Count(length, "byte")}"
            );
        }

        read += ReadUpTo(buffer.AsSpan(WordBytes..(int)length));
        if (read > 0 && read < length)
        {
            context.Log.Warn("The last record is cut off, and was skipped.");
        }

        return read == length;
    }

    private int ReadUpTo(Span<byte> bytes) => content.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);

    private TraceRecord ParseRequest()
    {
        var version = GetWord(Word.VersionAndType) >> 16;
        var hasKnownLayout = version == KnownVersion && GetWord(Word.RecordBytes) >= MinRequestBytes;
        var microseconds = (GetWord(Word.Seconds) * 1_000_000L) + GetWord(Word.Microseconds);
        if (!hasKnownLayout || !clock.TryConvert(new ExactNumber(microseconds), out var timeNs))
        {
            throw content.Refusal(
                $"is damaged before byte {content.Position}, or has records of another version than {KnownVersion}"
            );
        }

        var disk = (int)(GetWord(Word.Device) >> 8) & 0xFF;
        return new TraceRecord
        {
            TimeNs = timeNs,
            OffsetBytes = GetWord(Word.Block) * SectorBytesOf(disk),
            SizeBytes = GetWord(Word.Bytes),
            ResponseNs = GetWord(Word.Stop) * 1000L,
            Device = context.Devices.IndexOf(disk.ToString(CultureInfo.InvariantCulture)),
            Operation = (GetWord(Word.Flags) & ReadFlag) != 0 ? Operation.Read : Operation.Write,
        };
    }

    private long SectorBytesOf(int disk)
    {
        if (context.Options.SectorBytes is { } chosen)
        {
            return chosen;
        }

        if (!sectorBytesByDisk!.TryGetValue(disk, out var bytes))
        {
            bytes = context.SectorBytes;
            sectorBytesByDisk[disk] = bytes;
            context.Log.Warn(
                $"The header gives no sector size for disk {disk}, so {bytes} bytes were assumed. "
                    + "Set sector_bytes if that is wrong."
            );
        }

        return bytes;
    }
}
