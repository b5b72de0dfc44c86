/* Waits until what was written is on the disk. Each returns an errno, and takes it for success if
 * there is no disk, as with a pipe. */
#ifndef CLI_DISK_FLUSH_H
#define CLI_DISK_FLUSH_H

int flush_descriptor(int descriptor);

/* A file's bytes, or a folder's names. */
int flush_path(const char *path);

/* All of the file system that holds the path. ENOSYS if that cannot be relied on there. */
int flush_file_system(const char *path);

/* Does not wait. A failure shows in the flush that must follow. */
void start_flushing(int descriptor);

#endif
