using System.Runtime.InteropServices;

namespace StorageLab.DosFs.Fuse;

/// <summary>The low-level interface of libfuse 3, in which the file system numbers its own inodes. The high-level one numbers them anew at each mount, so no file handle would outlast it.</summary>
internal static unsafe partial class LibFuse
{
    /// <summary>Larger than any version's struct stat and struct fuse_entry_param.</summary>
    public const int ReplyBytes = 256;

    private const string Library = "libfuse3";

    private static readonly bool IsArm = RuntimeInformation.ProcessArchitecture == Architecture.Arm64;

    static LibFuse() =>
        NativeLibrary.SetDllImportResolver(typeof(LibFuse).Assembly, (name, _, _) =>
            name == Library
            && (
                NativeLibrary.TryLoad("libfuse3.so.3", out var handle)
                || NativeLibrary.TryLoad("libfuse3.so.4", out handle)
            )
                ? handle
                : 0
        );

    public static bool IsSupported =>
        OperatingSystem.IsLinux() && (IsArm || RuntimeInformation.ProcessArchitecture == Architecture.X64);

    public static int StatBytes => IsArm ? 128 : 144;

    /// <summary>Offsets in struct stat. Those not named here are the same on both processors.</summary>
    public static (int Mode, int Links, int Owner, int Device) StatOffsets =>
        IsArm ? (16, 20, 24, 32) : (24, 16, 28, 40);

    [LibraryImport(Library, EntryPoint = "fuse_session_new")]
    public static partial nint NewSession(Arguments* arguments, void** operations, nuint operationBytes, nint userData);

    [LibraryImport(Library, EntryPoint = "fuse_session_mount", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Mount(nint session, string folder);

    [LibraryImport(Library, EntryPoint = "fuse_session_fd")]
    public static partial int Descriptor(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_session_receive_buf")]
    public static partial int Receive(nint session, byte* buffer);

    [LibraryImport(Library, EntryPoint = "fuse_session_process_buf")]
    public static partial void Process(nint session, byte* buffer);

    [LibraryImport(Library, EntryPoint = "fuse_session_unmount")]
    public static partial void Unmount(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_session_destroy")]
    public static partial void Destroy(nint session);

    [LibraryImport(Library, EntryPoint = "fuse_req_userdata")]
    public static partial nint UserData(nint request);

    /// <summary>The caller's user id, and then its group id.</summary>
    [LibraryImport(Library, EntryPoint = "fuse_req_ctx")]
    public static partial uint* Caller(nint request);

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
    public static partial int ReplyBytesRead(nint request, ReadOnlySpan<byte> data, nuint bytes);

    [LibraryImport(Library, EntryPoint = "fuse_reply_statfs")]
    public static partial int ReplySpace(nint request, ReadOnlySpan<long> statvfs);

    /// <summary>Returns the bytes that the entry needs. It is added only if there are that many.</summary>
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

    internal record struct Arguments(int Count, nint Values, int IsAllocated = 0);

    internal record struct PollRequest(int Descriptor, short Events, short Happened = 0);
}
