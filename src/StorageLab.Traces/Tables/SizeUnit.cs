namespace StorageLab.Traces.Tables;

/// <summary>The unit of an offset or a size.</summary>
/// <param name="Name">What messages call the unit.</param>
/// <param name="FixedBytes">
/// The unit's length, or null for a sector, whose length is left to the reader's options.
/// </param>
internal sealed record SizeUnit(string Name, long? FixedBytes)
{
    public const int DefaultSectorBytes = 512;

    /// <summary>
    /// The smallest unit in which an amount may have a fraction. 4.5 KiB is a size, but 4.096 bytes is a thousands
    /// separator that was taken for a decimal point.
    /// </summary>
    public const int MinBytesForFractions = 1000;

    public static SizeUnit Bytes { get; } = new("bytes", 1);

    public static SizeUnit Sectors { get; } = new("sectors", null);

    public bool IsDecimal => FixedBytes % 1000 == 0;

    public long InBytes(TraceOptions options) => FixedBytes ?? options.SectorBytes ?? DefaultSectorBytes;

    public bool AllowsFractions(TraceOptions options) => InBytes(options) >= MinBytesForFractions;

    public string Describe(TraceOptions options) => FixedBytes is null ? $"{InBytes(options)}-byte sectors" : Name;
}
