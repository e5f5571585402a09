namespace StorageLab.DosFs.Fat;

/// <summary>What is chosen when a FAT volume is mounted. None of it is stored.</summary>
public sealed record FatOptions
{
    /// <summary>A copy uses each block once, so a small cache that stays in the processor's is quickest. Nothing is synced until it is whole.</summary>
    public static FatOptions ForCopying { get; } =
        new()
        {
            BlockBytes = 256 << 10,
            CacheBytes = 512 << 10,
            ReadsAhead = false,
            SyncsForSpace = false,
        };

    public bool IsReadOnly { get; init; }

    /// <summary>Whether changes store UNIX attributes. Those that are there are always obeyed.</summary>
    public bool WritesExtensions { get; init; } = true;

    /// <summary>Whether a new entry also gets a slot for its inode number and its exact time, which then outlast the mount.</summary>
    public bool WritesSerials { get; init; }

    public NameTranslation Names { get; init; }

    /// <summary>Of plain entries.</summary>
    public uint Owner { get; init; }

    /// <inheritdoc cref="Owner"/>
    public uint Group { get; init; }

    /// <summary>The permissions that plain entries lack.</summary>
    public int Umask { get; init; } = 0b000_010_010;

    /// <summary>The permissions that any file may have, whatever is stored. It can switch off setuid or execution.</summary>
    public int ModeMask { get; init; } = UnixAttributes.AllPermissions;

    /// <summary>The logical block: the unit of the cache, and the largest request. A power of two, from a sector to 16 MiB.</summary>
    public int BlockBytes { get; init; } = 16 << 10;

    public long CacheBytes { get; init; } = 8 << 20;

    public bool ReadsAhead { get; init; } = true;

    /// <summary>Space that has been given up is free only after a sync. False to be refused instead, so that nothing is changed on the disk until the caller syncs.</summary>
    public bool SyncsForSpace { get; init; } = true;

    /// <summary>FAT's stamps are in the local time of its zone.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;
}
