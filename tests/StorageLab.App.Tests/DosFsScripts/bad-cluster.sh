# After compaction no file is in pieces, though a bad cluster lies in their way.
mkdir tree
for name in 1 2 3; do
  seq 20000 >"tree/$name"
done
dosfs mkfs disk --size 1M
dosfs put disk tree /
dosfs badsect disk 300

dosfs tune disk | grep ' 0 now'

dosfs get disk / out
diff -r tree out
