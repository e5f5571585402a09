namespace StorageLab.DosFs.Fat;

/// <summary>
/// Stores UNIX attributes in a directory entry. The ten reserved bytes that Forin and Malan use (section 3.1) have
/// since been given meanings. So the kind, mode, owner, group and a check digit are packed into one number, which is
/// written in the mixed radix of a valid creation time, creation date and access date. Every tool then sees sound
/// stamps, and one that rewrites them loses the attributes and nothing else.
/// </summary>
internal static class UnixExtension
{
    public const uint MaxId = ushort.MaxValue;

    // The packed attributes have 16 bits for the group, 16 for the owner, 12 for the permissions, and then the kind.
    private const int OwnerShift = 16;
    private const int PermissionsShift = 32;
    private const int KindShift = 44;
    private const int Kinds = 7;

    // Only the days that every month has are used.
    private const int DaysPerMonth = 28;
    private const int DaysPerYear = 12 * DaysPerMonth;
    private const int SecondPairsPerMinute = 30;
    private const int SecondPairsPerHour = 60 * SecondPairsPerMinute;

    // The digits' radixes are listed from the lowest digit up. There are two dates.
    private const int CheckRadix = 127;
    private const int HundredthsRadix = 200;
    private const int TimeRadix = 24 * SecondPairsPerHour;
    private const int DateRadix = 128 * DaysPerYear;

    // Fibonacci hashing multiplies by 2^64 divided by the golden ratio.
    private const ulong HashMultiplier = 0x9E3779B97F4A7C15;

    public static void Write(Slot entry, UnixAttributes attributes)
    {
        var packed = Pack(attributes);
        var number = (packed * CheckRadix) + ComputeCheckDigit(packed);
        var (aboveHundredths, hundredths) = Math.DivRem(number, HundredthsRadix);
        var (dates, time) = Math.DivRem(aboveHundredths, TimeRadix);
        var (accessed, created) = Math.DivRem(dates, DateRadix);

        entry.CreatedHundredths = (byte)hundredths;
        entry.CreatedTime = DigitToTime((int)time);
        entry.CreatedDate = DigitToDate((int)created);
        entry.AccessedDate = DigitToDate((int)accessed);
        entry.Flags |= EntryFlags.Unix;
    }

    /// <summary>Returns null for a plain entry, and for one whose stamps another tool has rewritten.</summary>
    public static UnixAttributes? Read(Slot entry)
    {
        if (!entry.Flags.HasFlag(EntryFlags.Unix))
        {
            return null;
        }

        long number = DateToDigit(entry.AccessedDate);
        number = (number * DateRadix) + DateToDigit(entry.CreatedDate);
        number = (number * TimeRadix) + TimeToDigit(entry.CreatedTime);
        number = (number * HundredthsRadix) + entry.CreatedHundredths;
        var packed = number / CheckRadix;
        if ((packed >> KindShift) is < 0 or >= Kinds)
        {
            return null;
        }

        // Writing the attributes again must give the same bytes, check digit included.
        var attributes = Unpack(packed);
        var rewritten = new Slot(stackalloc byte[Slot.Bytes]);
        Write(rewritten, attributes);
        var isIntact = rewritten.OtherTimes.SequenceEqual(entry.OtherTimes);
        var isDirectory = attributes.Kind == NodeKind.Directory;
        return isIntact && isDirectory == entry.IsDirectory ? attributes : null;
    }

    private static long Pack(UnixAttributes attributes) =>
        ((long)attributes.Kind << KindShift)
        | ((long)attributes.Permissions << PermissionsShift)
        | ((long)attributes.Owner << OwnerShift)
        | attributes.Group;

    private static UnixAttributes Unpack(long packed) =>
        new(
            Kind: (NodeKind)(packed >> KindShift),
            Permissions: (int)(packed >> PermissionsShift) & UnixAttributes.AllPermissions,
            Owner: (ushort)(packed >> OwnerShift),
            Group: (ushort)packed
        );

    private static int ComputeCheckDigit(long packed)
    {
        var hash = (((ulong)packed + 1) * HashMultiplier) >> 32;
        return (int)(hash % CheckRadix);
    }

    private static ushort DigitToDate(int digit)
    {
        var (years, dayOfYear) = Math.DivRem(digit, DaysPerYear);
        var (months, days) = Math.DivRem(dayOfYear, DaysPerMonth);
        return DosTime.PackDate(years, months + 1, days + 1);
    }

    private static int DateToDigit(ushort date)
    {
        var (years, month, day) = DosTime.UnpackDate(date);
        return (years * DaysPerYear) + ((month - 1) * DaysPerMonth) + (day - 1);
    }

    private static ushort DigitToTime(int digit)
    {
        var (hour, withinHour) = Math.DivRem(digit, SecondPairsPerHour);
        var (minute, secondPair) = Math.DivRem(withinHour, SecondPairsPerMinute);
        return DosTime.PackTime(hour, minute, secondPair);
    }

    private static int TimeToDigit(ushort time)
    {
        var (hour, minute, secondPair) = DosTime.UnpackTime(time);
        return (hour * SecondPairsPerHour) + (minute * SecondPairsPerMinute) + secondPair;
    }
}
