# Everyday programs work on a mounted image, and inode numbers and file handles outlast the mount.
git() {
  command git -C mnt/copy -c user.name=Test -c user.email=test@example.org "$@"
}

mkdir -p tree/sub
seq 200000 >tree/sub/numbers
ln -s sub/numbers tree/link
touch -d 1975-05-05T01:02:03.5 tree/empty
mkfifo tree/pipe
chmod 2750 tree/sub
cp "$scripts/handle.c" tree/handle.c
tar --format=posix -cf tree.tar tree
dosfs mkfs disk --size 64M --fat 32

# The first mount is written to by tar, cp, git and gcc.
mount_image disk
tar -C mnt -xpf tree.tar
cp -a mnt/tree mnt/copy
rm mnt/copy/pipe
git init -q
git add .
git commit -qm One
git mv sub moved
git commit -qm Two
git gc -q
gcc -o mnt/handle mnt/tree/handle.c
mnt/handle mnt/copy/moved/numbers >saved-handle

# FAT has no hard links and ignores case, and a mounted image is locked.
fails 1 'not permitted' ln mnt/handle mnt/hard
grep 'hard link' mount.log
fails 1 'File exists' mkdir mnt/TREE
fails 2 'in use' dosfs fsck disk

# A file that is open can still be read after it has been removed.
exec 3<mnt/tree/handle.c
cp mnt/tree/handle.c kept
rm mnt/tree/handle.c
cmp - kept <&3
exec 3<&-
cp -p tree/handle.c mnt/tree

find mnt -printf '%i %p\n' >inodes
unmount_image
fsck.fat -n disk

# The second mount finds everything as it was. It is only read, so it leaves the image unchanged when SIGTERM ends it.
cp disk before
mount_image disk
if [ "$may_open_by_handle" = yes ]; then
  [ "$(mnt/handle <saved-handle)" = "$(seq 2)" ]
fi
find mnt -printf '%i %p\n' | diff - inodes
[ "$(stat -c '%a %y' mnt/tree/empty)" = "$(stat -c '%a %y' tree/empty)" ]
[ -p mnt/tree/pipe ]
diff -r -x pipe tree mnt/tree
kill "$mount_pid"
wait "$mount_pid"
cmp disk before

# On the third mount the repository is sound, and removing everything frees all but the root's cluster.
mount_image disk
git fsck
[ -z "$(git status --porcelain)" ]
rm -r mnt/*
unmount_image
fsck.fat -n disk | grep ' 0 files, 1/'
