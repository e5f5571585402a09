# A pipe, a link or the image itself stands where a file was meant, and none is harmed.
mkdir -p tree/sub in
echo hello >tree/file
dosfs mkfs in/disk --size 1M
dosfs put in/disk tree /
mkfifo pipe
ln -s tree/file link

fails 2 'is not replaced' dosfs get in/disk /file pipe
[ -p pipe ]
fails 2 'is a link' dosfs get in/disk /file link
[ -L link ]
fails 2 'the image itself' dosfs get in/disk /file in/disk
fails 2 'the image itself' dosfs put in/disk in /
fails 2 'neither a file nor a folder' dosfs put in/disk pipe /file
fails 2 'Nothing was removed' dosfs rm in/disk -r /sub/..

# A link that is named as the source is followed.
dosfs put in/disk link /followed
dosfs get in/disk /followed copy
[ ! -L copy ]
cmp copy tree/file
