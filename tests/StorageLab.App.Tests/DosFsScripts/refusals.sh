# A command that cannot be carried out in full says why, and changes nothing.
mkdir tree
echo old >tree/file
dosfs mkfs disk --size 1440K
dosfs put disk tree /

fails 2 'holds data' dosfs mkfs disk --size 1M
fails 2 'No FAT32 file system' dosfs mkfs other --size 1M --fat 32
[ ! -e other ]

echo new >tree/file
head -c 2000000 /dev/zero >tree/large
fails 2 'volume is full' dosfs put disk tree /

rm tree/large
touch tree/FILE
fails 2 'differ only in case' dosfs put disk tree /

fails 2 "has no '/missing'" dosfs rm disk /file /missing
fails 2 'neither FAT12' dosfs ls tree/file

# After all those refusals the image is sound, and the file has its first content.
fsck.fat -n disk
[ "$(mtype -i disk ::file)" = old ]

# Byte 515 starts the FAT's entry for cluster 2, which is made to point at itself.
printf '\002\000' | dd of=disk bs=1 seek=515 conv=notrunc status=none
fails 2 'has a loop' dosfs get disk / out
fails 2 'needs dosfs fsck' dosfs rm disk /file
fails 1 'left as they are' dosfs fsck disk
fails 1 repaired dosfs fsck disk --repair
dosfs fsck disk
fsck.fat -n disk
