namespace StorageLab.FileSystems.Groups;

[Obsolete($"Use {nameof(AllocationMode)}.")]
public enum Placement
{
    AtOnce = AllocationMode.AtOnce,
    Delayed = AllocationMode.Delayed,
    ByDrive = AllocationMode.ByDrive,
}

public sealed partial record MountOptions
{
    [Obsolete($"Use {nameof(Allocation)}.")]
    public Placement Placement
    {
        get => (Placement)Allocation;
        init => Allocation = (AllocationMode)value;
    }
}
