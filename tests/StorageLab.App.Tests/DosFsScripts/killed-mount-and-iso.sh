# A mount is killed while one file is synced and another may not be.
dosfs mkfs disk --size 16M
mount_image disk
seq 100000 >mnt/synced
sync mnt/synced
seq 100000 >mnt/later
kill -9 "$mount_pid"
wait "$mount_pid" || true
fusermount3 -uz mnt || true

# Preening makes the image sound, and the synced file is whole.
fails 1 repaired dosfs fsck disk --preen
fsck.fat -n disk
mtype -i disk ::synced | cmp - <(seq 100000)

# An ISO image mounts with its links, and cannot be written to.
mkdir tree
echo text >tree/file
ln -s file tree/link
xorriso -outdev cd.iso -map tree / 2>/dev/null
mount_image cd.iso
diff -r --no-dereference tree mnt
fails 1 Read-only touch mnt/new
unmount_image
