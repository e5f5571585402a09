using StorageLab.Core.Statistics;
using StorageLab.DosFs;
using StorageLab.DosFs.Fat;

namespace StorageLab.Tests.DosFs;

/// <summary>Does seeded random things to a volume and to a model of it, which is a dictionary from paths to contents. A directory's content is null.</summary>
internal sealed class RandomUser(int seed, int mostBytes)
{
    private static readonly string[] Names =
    [
        "a",
        "A",
        "b.txt",
        "B.TXT",
        "Mixed.Txt",
        "LONGFI~1.TXT",
        "long file name.txt",
        "long file name 2.txt",
        ".hidden",
        "ünïcödé €",
        "x.y.z",
        "thirteen char",
        new('n', 200),
    ];

    private readonly RandomSource random = new(seed, "user");

    public Dictionary<string, byte[]?> Model { get; } = [];

    public int Refusals { get; private set; }

    public string[] Listing =>
        [
            .. Model
                .Select(entry => $"{entry.Key} {(entry.Value is null ? "/" : Disk.Digest(entry.Value))}")
                .Order(StringComparer.Ordinal),
        ];

    /// <summary>An operation is refused just when the model says so, or for want of space; it then changes nothing.</summary>
    public void Act(FatVolume volume)
    {
        string Pick(Func<byte[]?, bool> test, string otherwise) =>
            Model.Where(entry => test(entry.Value)).Select(entry => entry.Key).Append(otherwise).ToList() is var all
                ? all[random.NextInt(all.Count)]
                : "";
        var folder = Pick(content => content is null, "");
        var name = Names[random.NextInt(Names.Length)];
        var file = Pick(content => content is not null, "");
        var any = Pick(_ => true, "");
        var path = $"{folder}/{name}";
        var bytes = (int)Math.Pow(mostBytes, random.NextDouble()) - 1;
        var twin = Model.Keys.FirstOrDefault(other => other.Equals(path, StringComparison.OrdinalIgnoreCase));
        bool IsFull(string directory) =>
            Model.Keys.Any(other => other.StartsWith($"{directory}/", StringComparison.Ordinal));
        switch (random.NextInt(12))
        {
            case < 4 and var kind when path.Length < 600:
                Try(
                    twin is null,
                    () => volume.Create(volume.Root.GetPath(folder), name, kind == 0 ? Disk.AFolder : Disk.AFile),
                    () => Model[path] = kind == 0 ? null : []
                );
                break;
            case < 7 when file != "":
                var offset = random.NextInt(Model[file]!.Length + 700);
                var data = Enumerable.Range(0, bytes + 1).Select(_ => (byte)random.NextInt(256)).ToArray();
                Try(
                    true,
                    () => volume.Write(volume.Root.GetPath(file), offset, data),
                    () =>
                        data.CopyTo(
                            Model[file] = Resized(Model[file]!, Math.Max(Model[file]!.Length, offset + data.Length)),
                            offset
                        )
                );
                break;
            case 7 when file != "":
                Try(
                    true,
                    () => volume.SetLength(volume.Root.GetPath(file), bytes),
                    () => Model[file] = Resized(Model[file]!, bytes)
                );
                break;
            case 8 when file != "":
                var from = random.NextInt(Model[file]!.Length + 10);
                var buffer = new byte[bytes];
                Assert.Equal(
                    Model[file]!.Skip(from).Take(bytes),
                    buffer[..volume.Root.GetPath(file).Read(from, buffer)]
                );
                break;
            case 9 when any != "":
                Try(!IsFull(any), () => volume.Remove(volume.Root.GetPath(any)), () => Model.Remove(any));
                break;
            case > 9 when any != "" && path.Length < 600:
                var isAllowed =
                    !path.StartsWith($"{any}/", StringComparison.Ordinal)
                    && (
                        twin is null
                        || twin == any
                        || (twin == path && Model[twin] is null == Model[any] is null && !IsFull(twin))
                    );
                Try(
                    isAllowed,
                    () => volume.Rename(volume.Root.GetPath(any), volume.Root.GetPath(folder), name),
                    () =>
                    {
                        foreach (
                            var (old, content) in Model
                                .Where(entry =>
                                    entry.Key == any || entry.Key.StartsWith($"{any}/", StringComparison.Ordinal)
                                )
                                .ToList()
                        )
                        {
                            Model.Remove(old);
                            Model[path + old[any.Length..]] = content;
                        }
                    }
                );
                break;
        }
    }

    private static byte[] Resized(byte[] content, int length) =>
        [.. content.Take(length), .. new byte[Math.Max(0, length - content.Length)]];

    private void Try(bool isAllowed, Action onVolume, Action onModel)
    {
        try
        {
            onVolume();
        }
        catch (VolumeException refusal) when (!isAllowed || refusal.Reason == Refusal.NoSpace)
        {
            Refusals += isAllowed ? 1 : 0;
            return;
        }

        Assert.True(isAllowed);
        onModel();
    }
}
