using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fuse;

/// <summary>The functions that libfuse calls. Each passes its request on, and no exception leaves one.</summary>
internal static unsafe class FuseCallbacks
{
    /// <summary>The members of struct fuse_lowlevel_ops up to create.</summary>
    public const int Count = 31;

    private const int AtomicTruncate = 1 << 3;
    private const int ExportSupport = 1 << 4;
    private const int HandlesKillPrivileges = 1 << 20;

    public static nint[] Table()
    {
        var table = new nint[Count];
        table[0] = (nint)(delegate* unmanaged<nint, uint*, void>)&Init;
        table[2] = (nint)(delegate* unmanaged<nint, long, nint, void>)&Lookup;
        table[3] = (nint)(delegate* unmanaged<nint, long, long, void>)&Forget;
        table[4] = (nint)(delegate* unmanaged<nint, long, nint, void>)&GetAttributes;
        table[5] = (nint)(delegate* unmanaged<nint, long, nint, int, nint, void>)&SetAttributes;
        table[6] = (nint)(delegate* unmanaged<nint, long, void>)&ReadLink;
        table[7] = (nint)(delegate* unmanaged<nint, long, nint, int, ulong, void>)&MakeNode;
        table[8] = (nint)(delegate* unmanaged<nint, long, nint, int, void>)&MakeDirectory;
        table[9] = table[10] = (nint)(delegate* unmanaged<nint, long, nint, void>)&Remove;
        table[11] = (nint)(delegate* unmanaged<nint, nint, long, nint, void>)&MakeLink;
        table[12] = (nint)(delegate* unmanaged<nint, long, nint, long, nint, uint, void>)&Rename;
        table[13] = (nint)(delegate* unmanaged<nint, long, long, nint, void>)&HardLink;
        table[15] = (nint)(delegate* unmanaged<nint, long, nuint, long, nint, void>)&Read;
        table[16] = (nint)(delegate* unmanaged<nint, long, nint, nuint, long, nint, void>)&Write;
        table[19] = table[23] = (nint)(delegate* unmanaged<nint, long, int, nint, void>)&Sync;
        table[20] = (nint)(delegate* unmanaged<nint, long, nint, void>)&OpenDirectory;
        table[21] = (nint)(delegate* unmanaged<nint, long, nuint, long, nint, void>)&ReadDirectory;
        table[22] = (nint)(delegate* unmanaged<nint, long, nint, void>)&CloseDirectory;
        table[24] = (nint)(delegate* unmanaged<nint, long, void>)&Space;
        table[30] = (nint)(delegate* unmanaged<nint, long, nint, int, nint, void>)&Create;
        return table;
    }

    private static void On(nint request, Func<FuseRequests, int> serve)
    {
        var requests = GCHandle<FuseRequests>.FromIntPtr(LibFuse.UserData(request)).Target;
        try
        {
            serve(requests);
        }
        catch (Exception fault)
        {
            _ = LibFuse.ReplyError(request, requests.ErrorOf(fault));
        }
    }

    // Words 5 and 6 of struct fuse_conn_info are what the kernel can do, and what is wanted. The kernel is left to truncate on open, and to clear setuid on a write.
    [UnmanagedCallersOnly]
    private static void Init(nint _, uint* connection) =>
        connection[6] =
            (connection[6] | (connection[5] & ExportSupport)) & ~(uint)(AtomicTruncate | HandlesKillPrivileges);

    [UnmanagedCallersOnly]
    private static void Lookup(nint request, long parent, nint name) =>
        On(request, it => it.Lookup(request, parent, name));

    [UnmanagedCallersOnly]
    private static void Forget(nint request, long number, long count) =>
        On(request, it => it.Forget(request, number, count));

    [UnmanagedCallersOnly]
    private static void GetAttributes(nint request, long number, nint _) =>
        On(request, it => it.GetAttributes(request, number));

    [UnmanagedCallersOnly]
    private static void SetAttributes(nint request, long number, nint stat, int fields, nint _) =>
        On(request, it => it.SetAttributes(request, number, (byte*)stat, fields));

    [UnmanagedCallersOnly]
    private static void ReadLink(nint request, long number) => On(request, it => it.ReadLink(request, number));

    [UnmanagedCallersOnly]
    private static void MakeNode(nint request, long parent, nint name, int mode, ulong device) =>
        On(request, it => it.Make(request, parent, name, mode, device));

    [UnmanagedCallersOnly]
    private static void MakeDirectory(nint request, long parent, nint name, int mode) =>
        On(request, it =>
            it.Make(
                request,
                parent,
                name,
                new UnixAttributes(NodeKind.Directory, mode & UnixAttributes.AllPermissions).Mode
            )
        );

    [UnmanagedCallersOnly]
    private static void Create(nint request, long parent, nint name, int mode, nint fileInfo) =>
        On(request, it => it.Make(request, parent, name, mode, fileInfo: (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void MakeLink(nint request, nint target, long parent, nint name) =>
        On(request, it => it.MakeLink(request, parent, name, target));

    [UnmanagedCallersOnly]
    private static void Remove(nint request, long parent, nint name) =>
        On(request, it => it.Remove(request, parent, name));

    [UnmanagedCallersOnly]
    private static void Rename(nint request, long parent, nint name, long newParent, nint newName, uint flags) =>
        On(request, it => it.Rename(request, parent, name, newParent, newName, flags));

    [UnmanagedCallersOnly]
    private static void HardLink(nint request, long _, long _1, nint _2) =>
        On(request, _ =>
            throw new VolumeException(
                Refusal.NotPermitted,
                "A hard link was refused: FAT keeps a file's size and attributes in its one entry."
            )
        );

    [UnmanagedCallersOnly]
    private static void Read(nint request, long number, nuint bytes, long offset, nint _) =>
        On(request, it => it.Read(request, number, offset, (int)bytes));

    [UnmanagedCallersOnly]
    private static void Write(nint request, long number, nint data, nuint bytes, long offset, nint _) =>
        On(request, it => it.Write(request, number, offset, new ReadOnlySpan<byte>((void*)data, (int)bytes)));

    [UnmanagedCallersOnly]
    private static void Sync(nint request, long _, int _1, nint _2) => On(request, it => it.Sync(request));

    [UnmanagedCallersOnly]
    private static void OpenDirectory(nint request, long _, nint fileInfo) =>
        On(request, it => it.OpenDirectory(request, (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void ReadDirectory(nint request, long number, nuint bytes, long offset, nint fileInfo) =>
        On(request, it => it.ReadDirectory(request, number, offset, (int)bytes, (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void CloseDirectory(nint request, long _, nint fileInfo) =>
        On(request, it => it.CloseDirectory(request, (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void Space(nint request, long _) => On(request, it => it.Space(request));
}
