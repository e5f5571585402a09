// Saves a file handle of the kind that an NFS server gives out, or opens a file by one.
//
//   handle PATH >SAVED    writes the file's handle
//   handle <SAVED         prints the first four bytes of that file, which must lie on the mount at mnt
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define HANDLE_SIZE (sizeof(struct file_handle) + MAX_HANDLE_SZ)

static void check(int succeeded, const char *step)
{
    if (!succeeded) {
        perror(step);
        exit(EXIT_FAILURE);
    }
}

static void save_handle(struct file_handle *handle, const char *path)
{
    int mount_id;
    handle->handle_bytes = MAX_HANDLE_SZ;
    check(name_to_handle_at(AT_FDCWD, path, handle, &mount_id, 0) == 0, "name_to_handle_at");
    check(write(STDOUT_FILENO, handle, HANDLE_SIZE) == HANDLE_SIZE, "writing the handle");
}

static void print_start_of_file(struct file_handle *handle)
{
    check(read(STDIN_FILENO, handle, HANDLE_SIZE) == HANDLE_SIZE, "reading the handle");

    int mount = open("mnt", O_RDONLY);
    check(mount >= 0, "opening mnt");
    int file = open_by_handle_at(mount, handle, O_RDONLY);
    check(file >= 0, "open_by_handle_at");

    char start[4];
    check(read(file, start, sizeof start) == sizeof start, "reading the file");
    check(write(STDOUT_FILENO, start, sizeof start) == sizeof start, "printing");
}

int main(int argc, char **argv)
{
    struct file_handle *handle = calloc(1, HANDLE_SIZE);
    check(handle != NULL, "calloc");

    if (argc > 1) {
        save_handle(handle, argv[1]);
    } else {
        print_start_of_file(handle);
    }

    return EXIT_SUCCESS;
}
