using StorageLab.Core;

namespace StorageLab.Disks.RangeWrites;

/// <summary>A range write has no room left: other writes since the last barrier have taken it, or may yet.</summary>
public sealed class RangeFullException(RangeWrite write)
    : InputException(
        $"A write of {write.Sectors} sectors has no room left in its ranges, which start at block "
            + $"{write.Ranges[0].Start}. Give it larger ranges, or issue barriers more often."
    );
