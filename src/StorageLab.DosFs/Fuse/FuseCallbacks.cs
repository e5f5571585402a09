using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fuse;

/// <summary>
/// The functions that libfuse calls. Each passes its request on to <see cref="FuseRequests"/>, and lets no exception
/// escape into native code.
/// </summary>
internal static unsafe class FuseCallbacks
{
    // These words of struct fuse_conn_info say what the kernel can do, and which of that is wanted.
    private const int CapableWord = 5;
    private const int WantedWord = 6;

    private const uint AtomicTruncate = 1 << 3;
    private const uint ExportSupport = 1 << 4;
    private const uint HandlesKillPrivileges = 1 << 20;

    /// <summary>Builds struct fuse_lowlevel_ops, as far as its member create.</summary>
    public static nint[] BuildTable()
    {
        var table = new nint[Op.Create + 1];
        table[Op.Init] = (nint)(delegate* unmanaged<nint, uint*, void>)&Init;
        table[Op.Lookup] = (nint)(delegate* unmanaged<nint, long, nint, void>)&Lookup;
        table[Op.Forget] = (nint)(delegate* unmanaged<nint, long, long, void>)&Forget;
        table[Op.GetAttr] = (nint)(delegate* unmanaged<nint, long, nint, void>)&GetAttributes;
        table[Op.SetAttr] = (nint)(delegate* unmanaged<nint, long, nint, int, nint, void>)&SetAttributes;
        table[Op.ReadLink] = (nint)(delegate* unmanaged<nint, long, void>)&ReadLink;
        table[Op.MkNod] = (nint)(delegate* unmanaged<nint, long, nint, int, ulong, void>)&MakeNode;
        table[Op.MkDir] = (nint)(delegate* unmanaged<nint, long, nint, int, void>)&MakeDirectory;
        table[Op.Unlink] = (nint)(delegate* unmanaged<nint, long, nint, void>)&Remove;
        table[Op.RmDir] = (nint)(delegate* unmanaged<nint, long, nint, void>)&Remove;
        table[Op.SymLink] = (nint)(delegate* unmanaged<nint, nint, long, nint, void>)&MakeLink;
        table[Op.Rename] = (nint)(delegate* unmanaged<nint, long, nint, long, nint, uint, void>)&Rename;
        table[Op.Link] = (nint)(delegate* unmanaged<nint, long, long, nint, void>)&HardLink;
        table[Op.Read] = (nint)(delegate* unmanaged<nint, long, nuint, long, nint, void>)&Read;
        table[Op.Write] = (nint)(delegate* unmanaged<nint, long, nint, nuint, long, nint, void>)&Write;
        table[Op.FSync] = (nint)(delegate* unmanaged<nint, long, int, nint, void>)&Sync;
        table[Op.OpenDir] = (nint)(delegate* unmanaged<nint, long, nint, void>)&OpenDirectory;
        table[Op.ReadDir] = (nint)(delegate* unmanaged<nint, long, nuint, long, nint, void>)&ReadDirectory;
        table[Op.ReleaseDir] = (nint)(delegate* unmanaged<nint, long, nint, void>)&CloseDirectory;
        table[Op.FSyncDir] = (nint)(delegate* unmanaged<nint, long, int, nint, void>)&Sync;
        table[Op.StatFs] = (nint)(delegate* unmanaged<nint, long, void>)&GetSpace;
        table[Op.Create] = (nint)(delegate* unmanaged<nint, long, nint, int, nint, void>)&Create;
        return table;
    }

    private static void Dispatch(nint request, Func<FuseRequests, int> serve)
    {
        var server = GCHandle<FuseRequests>.FromIntPtr(LibFuse.GetUserData(request)).Target;
        try
        {
            serve(server);
        }
        catch (Exception fault)
        {
            _ = server.ReplyFault(request, fault);
        }
    }

    // The mount can be exported, if the kernel allows. Truncating on open, and clearing setuid on a write, are left to
    // the kernel.
    [UnmanagedCallersOnly]
    private static void Init(nint _, uint* connection)
    {
        connection[WantedWord] |= connection[CapableWord] & ExportSupport;
        connection[WantedWord] &= ~(AtomicTruncate | HandlesKillPrivileges);
    }

    [UnmanagedCallersOnly]
    private static void Lookup(nint request, long parent, nint name) =>
        Dispatch(request, server => server.Lookup(request, parent, name));

    [UnmanagedCallersOnly]
    private static void Forget(nint request, long number, long count) =>
        Dispatch(request, server => server.Forget(request, number, count));

    [UnmanagedCallersOnly]
    private static void GetAttributes(nint request, long number, nint _) =>
        Dispatch(request, server => server.GetAttributes(request, number));

    [UnmanagedCallersOnly]
    private static void SetAttributes(nint request, long number, nint stat, int fields, nint _) =>
        Dispatch(request, server => server.SetAttributes(request, number, new Stat((byte*)stat), fields));

    [UnmanagedCallersOnly]
    private static void ReadLink(nint request, long number) =>
        Dispatch(request, server => server.ReadLink(request, number));

    [UnmanagedCallersOnly]
    private static void MakeNode(nint request, long parent, nint name, int mode, ulong device) =>
        Dispatch(request, server => server.MakeNode(request, parent, name, mode, device));

    [UnmanagedCallersOnly]
    private static void MakeDirectory(nint request, long parent, nint name, int mode) =>
        Dispatch(request, server => server.MakeDirectory(request, parent, name, mode));

    [UnmanagedCallersOnly]
    private static void Create(nint request, long parent, nint name, int mode, nint fileInfo) =>
        Dispatch(request, server => server.MakeNode(request, parent, name, mode, fileInfo: (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void MakeLink(nint request, nint target, long parent, nint name) =>
        Dispatch(request, server => server.MakeLink(request, parent, name, target));

    [UnmanagedCallersOnly]
    private static void Remove(nint request, long parent, nint name) =>
        Dispatch(request, server => server.Remove(request, parent, name));

    [UnmanagedCallersOnly]
    private static void Rename(nint request, long parent, nint name, long newParent, nint newName, uint flags) =>
        Dispatch(request, server => server.Rename(request, parent, name, newParent, newName, flags));

    [UnmanagedCallersOnly]
    private static void HardLink(nint request, long _, long _1, nint _2) =>
        Dispatch(request, _ => FuseRequests.RefuseHardLink());

    [UnmanagedCallersOnly]
    private static void Read(nint request, long number, nuint bytes, long offset, nint _) =>
        Dispatch(request, server => server.Read(request, number, offset, (int)bytes));

    [UnmanagedCallersOnly]
    private static void Write(nint request, long number, nint data, nuint bytes, long offset, nint _) =>
        Dispatch(request, server => server.Write(request, number, offset, (byte*)data, (int)bytes));

    [UnmanagedCallersOnly]
    private static void Sync(nint request, long _, int _1, nint _2) =>
        Dispatch(request, server => server.Sync(request));

    [UnmanagedCallersOnly]
    private static void OpenDirectory(nint request, long _, nint fileInfo) =>
        Dispatch(request, server => server.OpenDirectory(request, (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void ReadDirectory(nint request, long number, nuint bytes, long offset, nint fileInfo) =>
        Dispatch(request, server => server.ReadDirectory(request, number, offset, (int)bytes, (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void CloseDirectory(nint request, long _, nint fileInfo) =>
        Dispatch(request, server => server.CloseDirectory(request, (byte*)fileInfo));

    [UnmanagedCallersOnly]
    private static void GetSpace(nint request, long _) => Dispatch(request, server => server.GetSpace(request));

    /// <summary>The positions of the members of struct fuse_lowlevel_ops, under libfuse's names.</summary>
    private static class Op
    {
        public const int Init = 0;
        public const int Lookup = 2;
        public const int Forget = 3;
        public const int GetAttr = 4;
        public const int SetAttr = 5;
        public const int ReadLink = 6;
        public const int MkNod = 7;
        public const int MkDir = 8;
        public const int Unlink = 9;
        public const int RmDir = 10;
        public const int SymLink = 11;
        public const int Rename = 12;
        public const int Link = 13;
        public const int Read = 15;
        public const int Write = 16;
        public const int FSync = 19;
        public const int OpenDir = 20;
        public const int ReadDir = 21;
        public const int ReleaseDir = 22;
        public const int FSyncDir = 23;
        public const int StatFs = 24;
        public const int Create = 30;
    }
}
