using System.Reflection;
using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fuse;

/// <summary>
/// The low-level interface of libfuse 3, in which the file system numbers its own inodes. The high-level interface
/// numbers them anew at each mount, so that no file handle would outlast a mount.
/// </summary>
internal static unsafe partial class LibFuse
{
    /// <summary>More bytes than any version's struct stat, fuse_entry_param or fuse_buf has.</summary>
    public const int MaxStructBytes = 256;

    /// <summary>The event of poll for a descriptor that has something to read.</summary>
    public const short PollIn = 1;

    public static readonly bool IsArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    private const string Library = "libfuse3";

    private static readonly string[] LibraryFiles = ["libfuse3.so.3", "libfuse3.so.4"];

    static LibFuse() => NativeLibrary.SetDllImportResolver(typeof(LibFuse).Assembly, ResolveLibrary);

    public static bool IsSupported =>
        OperatingSystem.IsLinux() && (IsArm || RuntimeInformation.ProcessArchitecture == Architecture.X64);

    [LibraryImport(Library, EntryPoint = "fuse_session_new")]
    public static partial nint NewSession(FuseArgs* arguments, void** operations, nuint operationBytes, nint userData);

    [LibraryImport(Library, EntryPoint = "fuse_session_mount", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Mount(nint session, string folder);

    [LibraryImport(Library, EntryPoint = "fuse_session_fd")]
    public static partial int GetDescriptor(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_session_receive_buf")]
    public static partial int Receive(nint session, byte* buffer);

    [LibraryImport(Library, EntryPoint = "fuse_session_process_buf")]
    public static partial void Process(nint session, byte* buffer);

    [LibraryImport(Library, EntryPoint = "fuse_session_unmount")]
    public static partial void Unmount(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_session_destroy")]
    public static partial void Destroy(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_req_userdata")]
    public static partial nint GetUserData(nint request);

    [LibraryImport(Library, EntryPoint = "fuse_req_ctx")]
    public static partial Caller* GetCaller(nint request);

    /// <summary>Replies with an error number, or with zero for a success that has nothing to return.</summary>
    [LibraryImport(Library, EntryPoint = "fuse_reply_err")]
    public static partial int ReplyError(nint request, int error);

    [LibraryImport(Library, EntryPoint = "fuse_reply_none")]
    public static partial void ReplyNone(nint request);

    [LibraryImport(Library, EntryPoint = "fuse_reply_entry")]
    public static partial int ReplyEntry(nint request, byte* entry);

    [LibraryImport(Library, EntryPoint = "fuse_reply_create")]
    public static partial int ReplyCreate(nint request, byte* entry, byte* fileInfo);

    [LibraryImport(Library, EntryPoint = "fuse_reply_attr")]
    public static partial int ReplyAttributes(nint request, byte* stat, double validSeconds);

    [LibraryImport(Library, EntryPoint = "fuse_reply_readlink", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int ReplyLink(nint request, string target);

    [LibraryImport(Library, EntryPoint = "fuse_reply_open")]
    public static partial int ReplyOpen(nint request, byte* fileInfo);

    [LibraryImport(Library, EntryPoint = "fuse_reply_write")]
    public static partial int ReplyWritten(nint request, nuint bytes);

    [LibraryImport(Library, EntryPoint = "fuse_reply_buf")]
    public static partial int ReplyData(nint request, ReadOnlySpan<byte> data, nuint bytes);

    [LibraryImport(Library, EntryPoint = "fuse_reply_statfs")]
    public static partial int ReplySpace(nint request, SpaceReply* space);

    /// <summary>Returns the bytes that a directory entry needs, and adds it only if it fits in the buffer.</summary>
    [LibraryImport(Library, EntryPoint = "fuse_add_direntry", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nuint AddEntry(
        nint request,
        Span<byte> buffer,
        nuint room,
        string name,
        byte* stat,
        long nextOffset
    );

    [LibraryImport("libc", EntryPoint = "poll")]
    public static partial int Poll(PollRequest* request, nuint count, int timeoutMs);

    // Returning zero leaves the search to the runtime.
    private static nint ResolveLibrary(string name, Assembly assembly, DllImportSearchPath? searchPath)
    {
        if (name != Library)
        {
            return 0;
        }

        foreach (var file in LibraryFiles)
        {
            if (NativeLibrary.TryLoad(file, out var handle))
            {
                return handle;
            }
        }

        return 0;
    }

    /// <summary>The layout of struct fuse_args.</summary>
    internal record struct FuseArgs(int Count, nint Values, int IsAllocated = 0);

    /// <summary>The layout of struct pollfd.</summary>
    internal record struct PollRequest(int Descriptor, short Events, short ReturnedEvents = 0);

    /// <summary>The start of struct fuse_ctx, which says who made a request.</summary>
    internal record struct Caller(uint User, uint Group);

    /// <summary>The fields of struct statvfs that are filled in.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 112)]
    internal struct SpaceReply
    {
        [FieldOffset(0)]
        public long BlockBytes;

        [FieldOffset(8)]
        public long UnitBytes;

        [FieldOffset(16)]
        public long Units;

        [FieldOffset(24)]
        public long FreeUnits;

        [FieldOffset(32)]
        public long UsableUnits;

        [FieldOffset(80)]
        public long MaxNameLength;
    }
}
