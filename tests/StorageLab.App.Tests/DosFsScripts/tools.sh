# Each tool does its job on a tree with a long name, a link and an unusual mode.
mkdir -p tree/sub
echo hello >'tree/A long name.txt'
seq 9000 >tree/sub/numbers
ln -s sub/numbers tree/link
chmod 751 tree/sub/numbers

# The tree comes out as it went in.
dosfs mkfs disk --size 8M --fat 16
dosfs put disk tree /
dosfs put disk tree/sub/numbers /sub/renamed
dosfs ls disk -l | grep 'lrwxrwxrwx .* link -> sub/numbers'
dosfs rm disk /sub/renamed
dosfs get disk / out
diff -r --no-dereference tree out
[ "$(stat -c %a out/sub/numbers)" = 751 ]

# A sector in use is marked bad, the image is compacted, and its UNIX attributes are stripped.
dosfs dump disk | grep FAT16
used_sector=$(dosfs dump disk /sub/numbers | sed -e 's/.*sectors //' -e 's/+.*//')
dosfs badsect disk "$used_sector" | grep '1 bad cluster'
dosfs tune disk
dosfs fsck disk --strip
fsck.fat -n disk

# The file has survived all that, and can be read from a compressed image.
gzip -k disk
dosfs get disk.gz /sub/numbers copy
cmp copy tree/sub/numbers
