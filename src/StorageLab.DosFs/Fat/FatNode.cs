using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fat;

/// <summary>
/// An entry of a FAT directory. Its inode number is its serial if it has one; or else its first cluster, as in the paper (section 3.3); or else, for an empty file, the place of its entry.
/// It never changes while the volume is mounted.
/// </summary>
internal sealed class FatNode(FatVolume volume, bool isDirectory) : Node
{
    /// <summary>Above all clusters and places.</summary>
    public const long FirstSerial = 1L << 40;

    private const long FirstPlace = 1L << 32;

    private ClusterChain? chain;
    private FatDirectory? listing;

    public FatVolume Volume => volume;

    /// <summary>Null for a plain entry.</summary>
    public UnixAttributes? Stored { get; set; }

    public bool IsWriteProtected { get; set; }

    public uint FirstCluster => chain?.First ?? StoredCluster;

    /// <summary>Its slots in its parent.</summary>
    public RawEntry Entry { get; set; }

    public bool HasSerialSlot { get; set; }

    /// <summary>The sync after which its slots were made. Until the next one, the disk knows nothing of them.</summary>
    public long EntryEpoch { get; set; } = -1;

    /// <summary>While it is held, its removal leaves its data in place.</summary>
    public long Holds { get; set; }

    public Dictionary<long, BlockCache.Block>? Blocks { get; set; }

    /// <summary>The block that a sequential reader would ask for next.</summary>
    public long NextBlock { get; set; }

    public ClusterChain Chain => chain ??= new ClusterChain(volume.Image, StoredCluster, this);

    public FatDirectory Listing =>
        isDirectory
            ? listing ??= new FatDirectory(this, isNew: false)
            : throw VolumeException.At(this, Refusal.NotADirectory, "is not a directory");

    /// <summary>What the .. of its subdirectories holds. That is zero for the root, even on FAT32.</summary>
    public uint ClusterAsParent => this == volume.Root ? 0 : FirstCluster;

    public override UnixAttributes Attributes
    {
        get
        {
            var options = volume.Options;
            var it = Stored
                ?? new(
                    isDirectory ? NodeKind.Directory : NodeKind.File,
                    0b111_111_111 & ~options.Umask,
                    options.Owner,
                    options.Group
                );

            // DOS's read-only flag counts even where it was set later. On a directory it means something else.
            return isDirectory
                ? it
                : it with
                {
                    Permissions =
                        it.Permissions & options.ModeMask & ~(IsWriteProtected ? UnixAttributes.WriteBits : 0),
                };
        }
    }

    public override bool HasOwnAttributes => Stored is not null;

    public override IReadOnlyList<Node> Children => Listing.Children;

    public override (uint Major, uint Minor) Device
    {
        get
        {
            Span<uint> numbers = stackalloc uint[2];
            Read(0, MemoryMarshal.AsBytes(numbers));
            return (numbers[0], numbers[1]);
        }
    }

    public override IEnumerable<(long Offset, long Bytes)> Extents =>
        Chain.Runs(0, (long)Chain.Count * volume.UnitBytes);

    private uint StoredCluster { get; init; }

    public static FatNode MakeRoot(FatVolume volume) =>
        new(volume, isDirectory: true)
        {
            Number = RootNumber,
            StoredCluster = volume.Layout.RootCluster,
            ModifiedUtc = DosTime.Decode(0, TimeZoneInfo.Utc),
        };

    /// <summary>For a chain that has no entry.</summary>
    public static FatNode Found(FatVolume volume, uint cluster, long bytes, bool isDirectory) =>
        new(volume, isDirectory)
        {
            StoredCluster = cluster,
            Size = bytes,
            ModifiedUtc = volume.Options.Clock.GetUtcNow().UtcDateTime,
        };

    public static FatNode Load(FatNode parent, DirectoryData data, RawEntry entry)
    {
        var volume = parent.Volume;
        var zone = parent.Volume.Options.Clock.LocalTimeZone;
        var slot = data[entry.Slot];
        var serial = entry.Slot + 1 < data.Slots ? UnixExtension.ReadSerial(data[entry.Slot + 1], slot) : null;
        var node = new FatNode(volume, slot.IsDirectory)
        {
            Name = entry.LongName ?? ShortName.Decode(slot.Name, slot.CaseFlags, volume.Options.Names),
            Parent = parent,
            Entry = entry,
            HasSerialSlot = serial is not null,
            StoredCluster = slot.Cluster(volume.Layout),
            Size = slot.IsDirectory ? 0 : slot.Size,
            Stored = UnixExtension.Read(slot),
            IsWriteProtected = slot.Flags.HasFlag(EntryFlags.ReadOnly),
            ModifiedUtc =
                serial is var (_, exact) && DosTime.Encode(exact, zone) == slot.Stamp
                    ? exact
                    : DosTime.Decode(slot.Stamp, zone),
        };
        volume.Register(
            node,
            serial?.Number ?? 0,
            node.StoredCluster,
            FirstPlace + (data.OffsetOf(entry.Slot * Slot.Bytes) / Slot.Bytes)
        );
        return node;
    }

    public override Node? Find(string name) => Listing.Find(name);

    public override int Read(long offset, Span<byte> buffer) =>
        isDirectory
            ? throw VolumeException.At(this, Refusal.IsADirectory, "is a directory")
            : volume.Cache.Read(this, offset, buffer);

    /// <summary>For a directory that has just been given its first cluster.</summary>
    public void StartListing() => listing = new FatDirectory(this, isNew: true);

    /// <summary>Brings its entry up to date, in memory.</summary>
    public void Store()
    {
        if (Parent is not FatNode parent)
        {
            return;
        }

        var data = parent.Listing.Changed();
        var slot = data.Change(Entry.Slot);
        var wasPlain = !slot.Flags.HasFlag(EntryFlags.Unix) && slot.Stamp != 0;
        slot.Flags =
            (slot.Flags & ~EntryFlags.ReadOnly)
            | (isDirectory ? EntryFlags.Directory : EntryFlags.Archive)
            | (IsWriteProtected ? EntryFlags.ReadOnly : 0);
        (slot.Size, slot.Stamp) = ((uint)Size, DosTime.Encode(ModifiedUtc, volume.Options.Clock.LocalTimeZone));
        slot.SetCluster(volume.Layout, isDirectory || Size > 0 ? FirstCluster : 0);
        if (Stored is { } attributes)
        {
            UnixExtension.Write(slot, attributes);
        }
        else if (!wasPlain)
        {
            slot.MakePlain();
        }

        if (HasSerialSlot)
        {
            UnixExtension.WriteSerial(data.Change(Entry.Slot + 1), slot, Number, ModifiedUtc);
        }
    }

    public void Touch()
    {
        ModifiedUtc = volume.Options.Clock.GetUtcNow().UtcDateTime;
        Store();
    }
}
