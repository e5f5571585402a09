using System.Globalization;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.Traces.Reading;

namespace StorageLab.Traces.Tables;

/// <summary>Reads any format that has one record a line, in fixed columns.</summary>
internal sealed class TableSource : LineSource
{
    private const int Absent = TableLayout.Absent;

    private readonly TableLayout layout;
    private readonly TableDialect dialect;
    private readonly TraceClock clock;
    private readonly long offsetUnit;
    private readonly long sizeUnit;
    private readonly long responseUnit;
    private byte[] deviceName = new byte[64];

    public TableSource(ReadContext context, TableLayout layout)
        : base(context, layout.Delimiter, layout.FirstLine)
    {
        this.layout = layout;
        dialect = new TableDialect(context, layout);
        var timeUnit = dialect.Stamps is null ? context.Options.TimeUnit ?? layout.TimeUnit : TimeUnit.Second;
        var responseTimeUnit = layout.ResponseUnit ?? context.Options.TimeUnit ?? layout.TimeUnit;
        clock = new TraceClock(timeUnit);
        offsetUnit = layout.OffsetUnit.InBytes(context.Options);
        sizeUnit = layout.SizeUnit.InBytes(context.Options);
        responseUnit = responseTimeUnit.Nanoseconds;

        (int Column, string Meaning)[] columns =
        [
            (layout.Time, dialect.Stamps is null ? $"time in {timeUnit.Name}" : "clock time"),
            (layout.Date, "date"),
            (
                layout.Operation,
                layout.OneMeans is { } one ? $"operation (1 is a {one.ToString().ToLowerInvariant()})" : "operation"
            ),
            (layout.Offset, $"offset in {layout.OffsetUnit.Describe(context.Options)}"),
            (layout.Size, $"size in {layout.SizeUnit.Describe(context.Options)}"),
            (layout.Response, $"response time in {responseTimeUnit.Name}"),
            (layout.Host, "host"),
            (layout.Device, "device"),
            (layout.File, "file"),
            (layout.Target, "new name"),
        ];
        context.Log.Note(
            $"Columns: {string.Join(", ", columns.Where(c => c.Column != Absent).OrderBy(c => c.Column).Select(c => $"{c.Column + 1} {c.Meaning}"))}."
        );
    }

    public override TraceFields Fields => layout.Fields;

    protected override Outcome Parse(Row row, out TraceRecord record)
    {
        record = default;
        if ((row.Count > layout.Width && !layout.AllowsMore) || (MayBeCutOff && row.CountWithEmpty < layout.Width))
        {
            return Unreadable($"it has {NumberText.Count(row.Count, "field")}, not {layout.Width}");
        }

        if (!TryTime(row, out var time))
        {
            return Unreadable(
                "time",
                row[layout.Time],
                dialect.Stamps is null ? "a number" : "a date or a time of day"
            );
        }

        // The rows of a file-level trace often leave offset and size blank, as for an open or a rename.
        var mayBeBlank = layout.File != Absent || (layout.Operation != Absent && IsNoTransfer(row));
        if (!TryAmount(row, layout.Offset, "offset", offsetUnit, mayBeBlank, out var offset))
        {
            return Unreadable(
                "offset",
                row[layout.Offset],
                $"a whole, non-negative number of {layout.OffsetUnit.Name}"
            );
        }

        if (!TryAmount(row, layout.Size, "size", sizeUnit, mayBeBlank, out var size))
        {
            return Unreadable("size", row[layout.Size], $"a whole, non-negative number of {layout.SizeUnit.Name}");
        }

        if (!TryResponse(row, out var responseNs))
        {
            return Unreadable("response time", row[layout.Response], "a non-negative number");
        }

        if (!clock.TryConvert(time, out var timeNs))
        {
            return Unreadable("time", row[layout.Time], "within 73 years of the first; check time_unit");
        }

        record = new TraceRecord
        {
            TimeNs = timeNs,
            OffsetBytes = offset,
            SizeBytes = Math.Max(size, 0),
            ResponseNs = responseNs,
            Device = layout.Device == Absent ? 0 : Context.Devices.IndexOf(DeviceName(row)),
            File = FileIn(row, layout.File),
            Target = FileIn(row, layout.Target),
            Operation = layout.Operation == Absent ? Operation.Unspecified : OperationOf(row[layout.Operation]),
        };
        return Outcome.Record;
    }

    private int FileIn(Row row, int column) =>
        column == Absent || row[column].IsEmpty ? TraceRecord.None : Context.Files.IndexOf(row[column]);

    private bool IsNoTransfer(Row row) =>
        ((layout.Offset != Absent && row[layout.Offset].IsEmpty) || (layout.Size != Absent && row[layout.Size].IsEmpty))
        && OperationNames.Meaning(row.Text(layout.Operation)) is not (null or Operation.Read or Operation.Write);

    private bool TryTime(Row row, out ExactNumber time)
    {
        if (dialect.Stamps is null)
        {
            return TryNumber(row[layout.Time], "time", out time);
        }

        try
        {
            return dialect.Stamps.TryParse(
                layout.Date == Absent ? row.Text(layout.Time) : $"{row.Text(layout.Date)} {row.Text(layout.Time)}",
                out time
            );
        }
        catch (InputException ambiguity)
        {
            throw Context.Log.Fault(LineNumber, ambiguity.Message);
        }
    }

    private bool TryNumber(ReadOnlySpan<byte> text, string name, out ExactNumber number)
    {
        var isNumber = ExactNumber.TryParse(text, dialect.DecimalMark, out number);
        if (number.LostDigits)
        {
            Context.Log.LostDigits(name, LineNumber, text);
        }

        return isNumber;
    }

    private bool TryAmount(Row row, int column, string name, long unit, bool mayBeBlank, out long bytes)
    {
        bytes = TraceRecord.None;
        if (column == Absent || (mayBeBlank && TableDialect.IsBlank(row[column])))
        {
            return true;
        }

        // 4.5 KiB is a size; 4.096 bytes is a thousands separator that was taken for a decimal point.
        return TryNumber(row[column], name, out var amount)
            && !amount.IsNegative
            && (amount.Fraction == 0 || unit >= 1000)
            && amount.TryScale(unit, 0, out bytes);
    }

    private bool TryResponse(Row row, out long responseNs)
    {
        responseNs = TraceRecord.None;
        return layout.Response == Absent
            || (
                ExactNumber.TryParse(row[layout.Response], dialect.DecimalMark, out var response)
                    ? !response.IsNegative && response.TryScale(responseUnit, 0, out responseNs)
                    : TableDialect.IsBlank(row[layout.Response])
            );
    }

    private ReadOnlySpan<byte> DeviceName(Row row)
    {
        if (layout.Host == Absent)
        {
            return row[layout.Device];
        }

        var host = row[layout.Host];
        var length = host.Length + 1 + row[layout.Device].Length;
        if (length > deviceName.Length)
        {
            deviceName = new byte[length];
        }

        host.CopyTo(deviceName);
        deviceName[host.Length] = (byte)'_';
        row[layout.Device].CopyTo(deviceName.AsSpan(host.Length + 1));
        return deviceName.AsSpan(0, length);
    }

    private Operation OperationOf(ReadOnlySpan<byte> name)
    {
        var flag =
            !layout.OperationIsFlags ? TableDialect.AsFlag(name)
            : uint.TryParse(name, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var flags)
                ? (flags & 1) == 1
            : null;
        if (flag is not { } isOne)
        {
            return Context.Operations.Count(name);
        }

        var one = layout.OneMeans
            ?? throw Context.Log.Fault(
                LineNumber,
                $"the operation is {InputException.Quote(LineReader.Decode(name))}, and traces differ on whether 1 is a read or a write; "
                    + "name that column is_write or is_read, in the header or with the parameter columns"
            );
        return isOne == (one == Operation.Write) ? Operation.Write : Operation.Read;
    }
}
