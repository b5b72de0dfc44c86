/* An entry is the binary, followed by a hash of the key and the binary. */
#include "compute/opencl/cache.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/hash.h"

enum { PATH_SIZE = 4096, MAX_ENTRY_SIZE = 256 << 20 };

uint64_t fr_cl_cache_key(uint64_t key, const char *text)
{
    return fr_hash(key, text, strlen(text) + 1);
}

static bool entry_path(char path[PATH_SIZE], const char *folder, uint64_t key, const char *suffix)
{
    const int length = snprintf(path, PATH_SIZE, "%s/%016" PRIx64 ".%s", folder, key, suffix);
    return folder[0] && length > 0 && length < PATH_SIZE;
}

static uint8_t *read_entry(int file, uint64_t key, size_t *size)
{
    struct stat status;
    uint64_t hash;
    if (fstat(file, &status) != 0 || !S_ISREG(status.st_mode) ||
        status.st_size <= (off_t)sizeof hash || status.st_size > MAX_ENTRY_SIZE)
        return NULL;
    *size = (size_t)status.st_size - sizeof hash;
    uint8_t *binary = malloc(*size);
    if (binary && read(file, binary, *size) == (ssize_t)*size &&
        read(file, &hash, sizeof hash) == sizeof hash && hash == fr_hash(key, binary, *size))
        return binary;
    free(binary);
    return NULL;
}

uint8_t *fr_cl_cache_load(const char *folder, uint64_t key, size_t *size)
{
    char path[PATH_SIZE];
    if (!entry_path(path, folder, key, "bin"))
        return NULL;
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    uint8_t *binary = read_entry(file, key, size);
    close(file);
    return binary;
}

/* The entries are code, so the folders are private. */
static void create_parents(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
}

void fr_cl_cache_store(const char *folder, uint64_t key, const uint8_t *binary, size_t size)
{
    char path[PATH_SIZE], draft[PATH_SIZE];
    if (!entry_path(path, folder, key, "bin") || !entry_path(draft, folder, key, "XXXXXX"))
        return;
    create_parents(path);
    const int file = mkstemp(draft);
    if (file < 0)
        return;
    const uint64_t hash = fr_hash(key, binary, size);
    const bool written = write(file, binary, size) == (ssize_t)size &&
                         write(file, &hash, sizeof hash) == sizeof hash;
    if (close(file) != 0 || !written || rename(draft, path) != 0)
        unlink(draft);
}
