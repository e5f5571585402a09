using System.Collections;
using StorageLab.Core;
using StorageLab.Core.Text;
using StorageLab.DosFs.Devices;
using StorageLab.DosFs.Fat;

namespace StorageLab.DosFs.Tools;

public enum Severity
{
    /// <summary>Writing to the volume does no further harm.</summary>
    Untidy,

    /// <summary>What a crash leaves. Preening repairs it.</summary>
    Damage,

    /// <summary>The repair has to guess, as for loops and merged chains, so preening leaves it.</summary>
    Grave,

    /// <summary>It cannot be repaired.</summary>
    Fatal,
}

/// <param name="Severity">How bad it is.</param>
/// <param name="Path">Of the file or directory; empty for the volume.</param>
/// <param name="Problem">What is wrong.</param>
/// <param name="Repair">What a repair does about it.</param>
public sealed record Finding(Severity Severity, string Path, string Problem, string Repair)
{
    public override string ToString() => Path.Length == 0 ? Problem : $"{InputException.Quote(Path)}: {Problem}";
}

/// <summary>
/// fsck. Making one checks the volume and works out every repair in memory; only <see cref="Repair"/> writes. No data is thrown away:
/// files that share clusters each get a copy, and chains that nothing leads to get names in a directory FOUND.000.
/// </summary>
public sealed class Checker
{
    private readonly FatImage image;
    private readonly FatLayout layout;
    private readonly AllocationTable table;
    private readonly BitArray isOwned;
    private readonly List<Finding> findings = [];
    private readonly List<DirectoryData> directories = [];
    private readonly List<(Place Place, List<uint> Own, List<uint> Shared)> merged = [];
    private readonly List<(uint First, long Bytes, bool IsDirectory)> lost = [];
    private readonly List<(uint From, uint To)> copies = [];
    private readonly bool strips;

    // No more can be copied than the volume has, however many entries share them.
    private long sharedClusters;

    /// <summary>With <paramref name="stripsExtensions"/>, a repair also takes all UNIX attributes away. Links and devices become small files.</summary>
    public Checker(IBlockDevice device, bool stripsExtensions = false)
    {
        image = new FatImage(device);
        strips = stripsExtensions;
        (layout, table, isOwned) = (
            image.Layout,
            image.Table,
            new BitArray((int)(image.Layout.Clusters + FatLayout.FirstCluster))
        );
        if (device.Length < layout.Bytes)
        {
            Report(
                Severity.Fatal,
                "",
                $"The image is cut short: it has {device.Length} of its {layout.Bytes} bytes.",
                "Copy it again; dosfs get reads what is there."
            );
            return;
        }

        CheckTables();
        if (layout.IsFat32 && !IsInUse(layout.RootCluster))
        {
            Report(
                Severity.Grave,
                "/",
                "The root directory's first cluster is marked free or bad.",
                "It is marked as in use."
            );
            table[layout.RootCluster] = table.EndOfChain;
        }

        CheckTree(layout.RootCluster, "");
        CheckLabel();
        FindLostChains();
        merged.ForEach(file => Unshare(file.Place, file.Own, file.Shared));
    }

    public IReadOnlyList<Finding> Findings => findings;

    /// <summary>Files and directories, without the root.</summary>
    public int Entries { get; private set; }

    /// <summary>Those that have UNIX attributes.</summary>
    public int ExtendedEntries { get; private set; }

    /// <summary>Null for a clean volume.</summary>
    public Severity? Worst => findings.Count == 0 ? null : findings.Max(finding => finding.Severity);

    /// <summary>Returns the lost chains that there was no room to name, and that were freed.</summary>
    public int Repair()
    {
        if (Worst == Severity.Fatal)
        {
            throw new VolumeException(Refusal.Damaged, findings[0].Problem);
        }

        foreach (var (from, to) in copies)
        {
            image.Write(layout.OffsetOf(to), image.Device.Read(layout.OffsetOf(from), layout.ClusterBytes));
        }

        image.Barrier();
        image.WriteTable(isWhole: findings.Count > 0);
        image.Barrier();
        directories.ForEach(directory => directory.Write());
        image.StaysMarked = false;
        image.Close();
        return lost.Count == 0 ? 0 : LostAndFound.Name(image.Device, lost);
    }

    private void Report(Severity severity, string path, string problem, string repair) =>
        findings.Add(new Finding(severity, path, problem, repair));

    private bool IsInUse(uint cluster) =>
        table.IsCluster(cluster) && table[cluster] != AllocationTable.Free && table[cluster] != table.Bad;

    private void CheckTables()
    {
        (bool Holds, Severity Severity, string Problem, string Repair)[] faults =
        [
            (!image.HasSoundBootSector, Severity.Grave, "The boot sector is damaged.", "Its backup takes its place."),
            (
                image.IsMarkedInUse && table.HasValidStart,
                Severity.Untidy,
                "The volume was not unmounted cleanly.",
                "The mark is cleared."
            ),
            (
                !table.HasValidStart,
                Severity.Grave,
                "The first entries of the FAT are damaged.",
                "They are written again."
            ),
            (
                image.SourceFat is not null,
                Severity.Grave,
                "The first FAT is damaged.",
                $"FAT {image.SourceFat + 1} takes its place."
            ),
            (
                image.SourceFat is null && !image.CopiesAgree,
                Severity.Untidy,
                "The copies of the FAT differ.",
                "The first is copied over the others."
            ),
            (
                image.StoredFreeCount is { } count && count != table.FreeClusters,
                Severity.Untidy,
                "The count of free clusters is wrong.",
                "It is counted again."
            ),
        ];
        findings.AddRange(
            faults
                .Where(fault => fault.Holds)
                .Select(fault => new Finding(fault.Severity, "", fault.Problem, fault.Repair))
        );
        if (!table.HasValidStart)
        {
            table.Reset();
        }

        if (!table.IsMarkedClean)
        {
            table.IsMarkedClean = true;
        }
    }

    private void CheckLabel()
    {
        var root = directories[0];
        var slot = root.Entries().Select(entry => entry.Slot).FirstOrDefault(slot => root[slot].IsLabel, -1);
        var label = slot < 0 ? FatImage.NoLabel : root[slot].Name;
        if (!image.BootLabel.IsEmpty && !image.BootLabel.SequenceEqual(label))
        {
            Report(
                Severity.Untidy,
                "",
                "The labels in the boot sector and in the root directory differ.",
                "The root directory's counts."
            );
            label.CopyTo(image.BootLabel);
        }
    }

    // All directories claim their clusters before any file does.
    private void CheckTree(uint top, string topPath)
    {
        var left = new Queue<(List<uint> Clusters, uint Parent, string Path, int Depth)>([
            (top == 0 ? [] : ClaimDirectory(top, topPath), 0, topPath, 0),
        ]);
        var files = new List<Place>();
        while (left.TryDequeue(out var next))
        {
            var data = new DirectoryData(image, next.Clusters);
            var isRoot = next.Path.Length == 0;
            var check = new DirectoryCheck(data, layout, next.Path, findings);
            directories.Add(data);
            foreach (
                var (entry, path) in check.Run(
                    isRoot ? null : (next.Clusters[0], next.Depth == 0 ? null : next.Parent),
                    strips
                )
            )
            {
                var place = new Place(data, entry, path);
                var cluster = data[entry.Slot].Cluster(layout);
                Entries++;
                if (!data[entry.Slot].IsDirectory)
                {
                    files.Add(place);
                }
                else if (
                    !IsInUse(cluster)
                    || isOwned[(int)cluster]
                    || next.Depth + 2 >= Node.MaxDepth
                    || !IsDirectory(cluster)
                )
                {
                    var isTwice = IsInUse(cluster) && isOwned[(int)cluster];
                    Report(
                        isTwice || !IsInUse(cluster) ? Severity.Damage : Severity.Grave,
                        path,
                        isTwice
                            ? "The directory has another name too."
                            : "It is no directory: its first cluster is free, or does not hold . or ..",
                        "This name is removed."
                    );
                    data.Delete(entry.FirstSlot, entry.Slot - entry.FirstSlot + 1);
                }
                else
                {
                    left.Enqueue((ClaimDirectory(cluster, path), isRoot ? 0 : next.Clusters[0], path, next.Depth + 1));
                }
            }

            ExtendedEntries += check.ExtendedEntries;
        }

        files.ForEach(CheckFile);
    }

    private bool IsDirectory(uint cluster) =>
        image
            .Device.Read(layout.OffsetOf(cluster), 4 * Slot.Bytes)
            .Chunk(Slot.Bytes)
            .Any(bytes => new Slot(bytes) is { Dots: > 0, IsDirectory: true });

    // Takes clusters for as long as they are in use and nobody's, and ends the chain there. Returns them, and the value that stopped it.
    private (List<uint> Own, uint Next) Claim(uint first, long most)
    {
        var own = new List<uint>();
        var cluster = first;
        for (; own.Count < most && IsInUse(cluster) && !isOwned[(int)cluster]; cluster = table[cluster])
        {
            isOwned[(int)cluster] = true;
            own.Add(cluster);
        }

        if (own.Count > 0 && !table.IsEnd(cluster))
        {
            table[own[^1]] = table.EndOfChain;
        }

        return (own, cluster);
    }

    private List<uint> ClaimDirectory(uint first, string path)
    {
        var (own, next) = Claim(first, layout.ClustersFor(DirectoryData.MaxSlots * Slot.Bytes));
        if (!table.IsEnd(next))
        {
            Report(
                IsInUse(next) ? Severity.Grave : Severity.Damage,
                path.Length == 0 ? "/" : path,
                $"The directory's chain {(!IsInUse(next) ? "breaks off" : own.Contains(next) ? "has a loop" : "runs into another")}.",
                "It is ended there."
            );
        }

        return own;
    }

    private void CheckFile(Place place)
    {
        var (data, entry, path) = place;
        var first = data[entry.Slot].Cluster(layout);
        var needed = layout.ClustersFor(data[entry.Slot].Size);
        var (own, next) = Claim(first, needed);
        if (own.Count == needed)
        {
            if (needed == 0 ? first != 0 : !table.IsEnd(next))
            {
                Report(
                    Severity.Damage,
                    path,
                    IsInUse(next)
                        ? "Its chain is longer than its size needs."
                        : "Its chain runs into a free, bad or impossible cluster, beyond its size.",
                    "The chain is cut to the size."
                );
                Resize(place, own);
            }
        }
        else if (IsInUse(next) && !own.Contains(next))
        {
            // Two names for one whole chain are what a crash in a rename leaves.
            Report(
                own.Count == 0 ? Severity.Damage : Severity.Grave,
                path,
                $"It shares clusters with another file or a directory, from byte {(long)own.Count * layout.ClusterBytes} on.",
                "It gets a copy of them, as far as there is room."
            );
            var shared = new List<uint>();
            for (
                ;
                own.Count + shared.Count < needed && IsInUse(next) && sharedClusters++ < layout.Clusters;
                next = table[next]
            )
            {
                shared.Add(next);
            }

            merged.Add((place, own, shared));
        }
        else
        {
            var cause =
                IsInUse(next) ? "has a loop"
                : table.IsEnd(next) || first == 0 ? "is shorter than its size"
                : "runs into a free, bad or impossible cluster";
            Report(
                IsInUse(next) ? Severity.Grave : Severity.Damage,
                path,
                $"Its chain {cause}.",
                $"It is cut to {NumberText.Count((long)own.Count * layout.ClusterBytes, "byte")}."
            );
            Resize(place, own);
        }
    }

    private void Resize(Place place, List<uint> clusters)
    {
        var slot = place.Data.Change(place.Entry.Slot);
        slot.Size = (uint)Math.Min(slot.Size, (long)clusters.Count * layout.ClusterBytes);
        slot.SetCluster(layout, clusters.FirstOrDefault());
    }

    private void Unshare(Place place, List<uint> own, List<uint> shared)
    {
        foreach (var cluster in shared.Take(table.UsableClusters))
        {
            own.Add(table.Allocate(own.LastOrDefault()));
            copies.Add((cluster, own[^1]));
        }

        Resize(place, own);
    }

    private void FindLostChains()
    {
        var clusters = Enumerable
            .Range((int)FatLayout.FirstCluster, (int)layout.Clusters)
            .Select(cluster => (uint)cluster)
            .Where(cluster => !isOwned[(int)cluster] && IsInUse(cluster))
            .ToList();
        if (clusters.Count == 0)
        {
            return;
        }

        Report(
            Severity.Untidy,
            "",
            $"No file has {NumberText.Count(clusters.Count, "cluster")} in use.",
            "Each lost chain gets a name in a directory FOUND.000."
        );
        var followers = clusters.Select(cluster => table[cluster]).ToHashSet();
        var heads = clusters.FindAll(cluster => !followers.Contains(cluster));

        // Directories come first, and of them those whose parent is not lost, so that they bring back the names of what they hold.
        uint ParentOf(uint cluster) =>
            new Slot(image.Device.Read(layout.OffsetOf(cluster) + Slot.Bytes, Slot.Bytes)).Cluster(layout);
        var lostDirectories = heads
            .Where(cluster =>
                IsDirectory(cluster)
                && new Slot(image.Device.Read(layout.OffsetOf(cluster), Slot.Bytes)).Cluster(layout) == cluster
            )
            .ToHashSet();
        foreach (
            var cluster in lostDirectories
                .OrderBy(cluster => (lostDirectories.Contains(ParentOf(cluster)), cluster))
                .Where(cluster => !isOwned[(int)cluster])
        )
        {
            lost.Add((cluster, 0, true));
            CheckTree(cluster, $"(lost directory at cluster {cluster})");
        }

        // What is left after the heads are rings.
        foreach (var cluster in heads.Concat(clusters).Where(cluster => !isOwned[(int)cluster]))
        {
            lost.Add(
                (
                    cluster,
                    (long)Claim(cluster, FatVolume.MaxFileBytes / layout.ClusterBytes).Own.Count * layout.ClusterBytes,
                    false
                )
            );
        }
    }

    private sealed record Place(DirectoryData Data, RawEntry Entry, string Path);
}
