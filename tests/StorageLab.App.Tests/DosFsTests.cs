using StorageLab.App.Tests.Harness;

namespace StorageLab.App.Tests;

/// <summary>Each test is a shell script that stops at the first command that fails. In it, dosfs is the command, and fails checks an exit code and a message.</summary>
public sealed class DosFsTests : IDisposable
{
    private const string Prelude = """
        set -eu -o pipefail
        trap 'echo "line $LINENO: $BASH_COMMAND" >&2' ERR
        product=("$@")
        PATH=$PATH:/usr/sbin
        dosfs() { "${product[@]}" dosfs "$@"; }
        fails() { local code=0; "${@:3}" >said 2>&1 || code=$?; [ $code = "$1" ] && grep -q -- "$2" said || { echo "exit $code: $(cat said)" >&2; false; }; }
        serve() { mkdir -p mnt; "${product[@]}" dosfs mount "$@" mnt 2>log & server=$!; for _ in $(seq 600); do mountpoint -q mnt && return; sleep 0.05; done; cat log >&2; false; }
        unserve() { fusermount3 -u mnt; wait $server; }
        trap '! mountpoint -q mnt || fusermount3 -uz mnt' EXIT

        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_tools_copy_list_check_and_compact() =>
        Script(
            """
            mkdir -p tree/sub; echo hello > 'tree/A long name.txt'; seq 9000 > tree/sub/numbers; ln -s sub/numbers tree/link; chmod 751 tree/sub/numbers
            dosfs mkfs disk --size 8M --fat 16
            dosfs put disk tree /
            dosfs put disk tree/sub/numbers /sub/renamed
            dosfs ls disk -l | grep 'lrwxrwxrwx .* link -> sub/numbers'
            dosfs rm disk /sub/renamed
            dosfs get disk / out
            diff -r --no-dereference tree out; [ "$(stat -c %a out/sub/numbers)" = 751 ]
            dosfs dump disk | grep FAT16
            dosfs badsect disk "$(dosfs dump disk /sub/numbers | sed 's/.*sectors //; s/+.*//')" | grep '1 bad cluster'
            dosfs tune disk
            dosfs fsck disk --strip; fsck.fat -n disk
            gzip -k disk; dosfs get disk.gz /sub/numbers copy; cmp copy tree/sub/numbers
            """
        );

    [Fact]
    public void No_tool_destroys_what_was_named_by_mistake() =>
        Script(
            """
            mkdir -p tree/sub in; echo hello > tree/file; dosfs mkfs in/disk --size 1M; dosfs put in/disk tree /
            mkfifo pipe; ln -s tree/file link
            fails 2 'is not replaced' dosfs get in/disk /file pipe; [ -p pipe ]
            fails 2 'is a link' dosfs get in/disk /file link; [ -L link ]
            fails 2 'the image itself' dosfs get in/disk /file in/disk
            fails 2 'the image itself' dosfs put in/disk in /
            fails 2 'neither a file nor a folder' dosfs put in/disk pipe /file
            fails 2 'Nothing was removed' dosfs rm in/disk -r /sub/..
            dosfs put in/disk link /followed; dosfs get in/disk /followed copy; [ ! -L copy ]; cmp copy tree/file
            """
        );

    [Fact]
    public void Compaction_splits_no_file_around_a_bad_cluster() =>
        Script(
            """
            mkdir tree; for name in 1 2 3; do seq 20000 > tree/$name; done
            dosfs mkfs disk --size 1M; dosfs put disk tree /; dosfs badsect disk 300
            dosfs tune disk | grep ' 0 now'
            dosfs get disk / out; diff -r tree out
            """
        );

    [Fact]
    public void A_refused_command_says_why_and_leaves_the_image_as_it_was() =>
        Script(
            """
            mkdir tree; echo old > tree/file; dosfs mkfs disk --size 1440K; dosfs put disk tree /
            fails 2 'holds data' dosfs mkfs disk --size 1M
            fails 2 'No FAT32 file system' dosfs mkfs other --size 1M --fat 32; [ ! -e other ]
            echo new > tree/file; head -c 2000000 /dev/zero > tree/large
            fails 2 'volume is full' dosfs put disk tree /
            rm tree/large; touch tree/FILE
            fails 2 'differ only in case' dosfs put disk tree /
            fails 2 "has no '/missing'" dosfs rm disk /file /missing
            fails 2 'neither FAT12' dosfs ls tree/file
            fsck.fat -n disk; [ "$(mtype -i disk ::file)" = old ]
            printf '\002\000' | dd of=disk bs=1 seek=515 conv=notrunc status=none
            fails 2 'has a loop' dosfs get disk / out
            fails 2 'needs dosfs fsck' dosfs rm disk /file
            fails 1 'left as they are' dosfs fsck disk
            fails 1 repaired dosfs fsck disk --repair
            dosfs fsck disk; fsck.fat -n disk
            """
        );

    [Fact]
    public void Tar_cp_git_and_a_compiler_work_on_a_mount_and_file_handles_outlast_it() =>
        Mounting(
            """
            mkdir -p tree/sub; seq 200000 > tree/sub/numbers; ln -s sub/numbers tree/link; touch -d 1975-05-05T01:02:03.5 tree/empty; mkfifo tree/pipe; chmod 2750 tree/sub
            cat > tree/handle.c <<'END'
            #define _GNU_SOURCE
            #include <fcntl.h>
            #include <unistd.h>
            int main(int count, char **words) {
                struct { struct file_handle it; char room[128]; } handle = {{128}};
                int mount;
                if (count > 1) return name_to_handle_at(AT_FDCWD, words[1], &handle.it, &mount, 0) || write(1, &handle, sizeof handle) < 0;
                return read(0, &handle, sizeof handle) < 0 || write(1, handle.room, read(open_by_handle_at(open("mnt", O_RDONLY), &handle.it, O_RDONLY), handle.room, 4)) != 4;
            }
            END
            tar --format=posix -cf tree.tar tree; dosfs mkfs disk --size 64M --fat 32; serve disk
            tar -C mnt -xpf tree.tar; cp -a mnt/tree mnt/copy; rm mnt/copy/pipe
            git() { command git -C mnt/copy -c user.name=Test -c user.email=test@example.org "$@"; }
            git init -q; git add .; git commit -qm One; git mv sub moved; git commit -qm Two; git gc -q
            gcc -o mnt/handle mnt/tree/handle.c; mnt/handle mnt/copy/moved/numbers > saved
            fails 1 'not permitted' ln mnt/handle mnt/hard; grep 'hard link' log
            fails 1 'File exists' mkdir mnt/TREE
            fails 2 'in use' dosfs fsck disk
            exec 3< mnt/tree/handle.c; cp mnt/tree/handle.c kept; rm mnt/tree/handle.c; cmp - kept <&3; exec 3<&-; cp -p tree/handle.c mnt/tree
            find mnt -printf '%i %p\n' > inodes; unserve; fsck.fat -n disk
            cp disk before; serve disk
            if [ "$(id -u)" = 0 ]; then [ "$(mnt/handle < saved)" = "$(seq 2)" ]; fi
            find mnt -printf '%i %p\n' | diff - inodes
            [ "$(stat -c '%a %y' mnt/tree/empty)" = "$(stat -c '%a %y' tree/empty)" ]; [ -p mnt/tree/pipe ]; diff -r -x pipe tree mnt/tree
            kill $server; wait $server; cmp disk before
            serve disk; git fsck; [ -z "$(git status --porcelain)" ]; rm -r mnt/*; unserve
            fsck.fat -n disk | grep ' 0 files, 1/'
            """
        );

    [Fact]
    public void A_killed_mount_is_preened_with_its_synced_files_and_an_ISO_mounts_read_only() =>
        Mounting(
            """
            dosfs mkfs disk --size 16M; serve disk
            seq 100000 > mnt/synced; sync mnt/synced; seq 100000 > mnt/later; kill -9 $server; wait $server || true; fusermount3 -uz mnt || true
            fails 1 repaired dosfs fsck disk --preen; fsck.fat -n disk; mtype -i disk ::synced | cmp - <(seq 100000)
            mkdir tree; echo text > tree/file; ln -s file tree/link; xorriso -outdev cd.iso -map tree / 2>/dev/null
            serve cd.iso; diff -r --no-dereference tree mnt; fails 1 Read-only touch mnt/new; unserve
            """
        );

    private void Mounting(string script)
    {
        Array.ForEach(["fusermount3", "git", "gcc", "xorriso"], program => Prerequisites.Program(program));
        Assert.SkipUnless(File.Exists("/dev/fuse"), "This test needs /dev/fuse.");
        Script(script);
    }

    private void Script(string script)
    {
        Array.ForEach(["fsck.fat", "mtype"], program => Prerequisites.Program(program));
        folder.Write("script", $"{Prelude}{script}\necho finished\n");
        Assert.EndsWith(
            "finished\n",
            Prerequisites.Run(Prerequisites.Program("bash"), ["-E", "script", .. Product.Command], folder.Root)
        );
    }
}
