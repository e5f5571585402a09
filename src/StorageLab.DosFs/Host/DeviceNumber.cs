namespace StorageLab.DosFs.Host;

/// <summary>
/// Converts between a device's two numbers and Linux's dev_t. From the lowest bit up, that holds 8 bits of the minor
/// number, 12 of the major, the rest of the minor, and the rest of the major.
/// </summary>
internal static class DeviceNumber
{
    private const uint LowMinorMask = 0xFF;
    private const uint LowMajorMask = 0xFFF;

    public static ulong Join((uint Major, uint Minor) device)
    {
        ulong lowMinor = device.Minor & LowMinorMask;
        ulong lowMajor = device.Major & LowMajorMask;
        ulong highMinor = device.Minor & ~LowMinorMask;
        ulong highMajor = device.Major & ~LowMajorMask;
        return lowMinor | (lowMajor << 8) | (highMinor << 12) | (highMajor << 32);
    }

    public static (uint Major, uint Minor) Split(ulong device)
    {
        var lowMinor = (uint)device & LowMinorMask;
        var lowMajor = (uint)(device >> 8) & LowMajorMask;
        var highMinor = (uint)(device >> 12) & ~LowMinorMask;
        var highMajor = (uint)(device >> 32) & ~LowMajorMask;
        return (highMajor | lowMajor, highMinor | lowMinor);
    }
}
