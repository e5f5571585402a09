namespace StorageLab.Traces.Tables;

/// <summary>Where a table keeps each field of a record, and in which unit. Columns count from 0.</summary>
internal sealed record TableLayout
{
    public const int Absent = -1;

    public required char Delimiter { get; init; }

    /// <summary>The number of the first line that may hold a record.</summary>
    public required long FirstLine { get; init; }

    /// <summary>The number of fields in a whole line.</summary>
    public required int Width { get; init; }

    /// <summary>Whether a line may have more fields than <see cref="Width"/>.</summary>
    public bool AllowsMore { get; init; }

    public required int Time { get; init; }

    public required TimeUnit TimeUnit { get; init; }

    /// <summary>A date that goes with a time of day in <see cref="Time"/>.</summary>
    public int Date { get; init; } = Absent;

    public int Operation { get; init; } = Absent;

    /// <summary>What 1 means in a column of zeros and ones: a read or a write.</summary>
    public Operation? OneMeans { get; init; }

    /// <summary>Whether the operation is hexadecimal flags, whose bit 0 is the zero or one.</summary>
    public bool OperationIsFlags { get; init; }

    public int Offset { get; init; } = Absent;

    public SizeUnit OffsetUnit { get; init; } = SizeUnit.Bytes;

    public int Size { get; init; } = Absent;

    public SizeUnit SizeUnit { get; init; } = SizeUnit.Bytes;

    public int Response { get; init; } = Absent;

    /// <summary>Null for the unit of <see cref="Time"/>.</summary>
    public TimeUnit? ResponseUnit { get; init; }

    /// <summary>The first part of a device's name, joined to <see cref="Device"/> with an underscore.</summary>
    public int Host { get; init; } = Absent;

    public int Device { get; init; } = Absent;

    public int File { get; init; } = Absent;

    /// <summary>The new name in a rename.</summary>
    public int Target { get; init; } = Absent;

    public TraceFields Fields =>
        Has(Operation, TraceFields.Operation)
        | Has(Offset, TraceFields.Offset)
        | Has(Size, TraceFields.Size)
        | Has(Response, TraceFields.Response)
        | Has(Device, TraceFields.Device)
        | Has(File, TraceFields.File);

    private static TraceFields Has(int column, TraceFields field) => column == Absent ? TraceFields.None : field;
}

/// <summary>The unit of an offset or a size. A sector's length is left to the reader's options.</summary>
internal sealed record SizeUnit(string Name, long? FixedBytes)
{
    public const int DefaultSectorBytes = 512;

    public static SizeUnit Bytes { get; } = new("bytes", 1);

    public static SizeUnit Sectors { get; } = new("sectors", null);

    public bool IsDecimal => FixedBytes % 1000 == 0;

    public long InBytes(TraceOptions options) => FixedBytes ?? options.SectorBytes ?? DefaultSectorBytes;

    public string Describe(TraceOptions options) => FixedBytes is null ? $"{InBytes(options)}-byte sectors" : Name;
}
