#include "file_set.h"

#include <stdint.h>
#include <stdlib.h>

typedef struct file_slot {
    dev_t device;
    ino_t inode;
    bool used;
} file_slot;

/* The file's slot, or the free one where it belongs. The table is never more than half full. */
static file_slot *find_slot(const file_set *set, dev_t device, ino_t inode)
{
    size_t index = (size_t)(((uint64_t)inode * 0x9E3779B97F4A7C15U) >> 32);
    for (;; index++) {
        file_slot *slot = &set->slots[index & (set->capacity - 1)];
        if (!slot->used || (slot->device == device && slot->inode == inode))
            return slot;
    }
}

static bool grow(file_set *set)
{
    file_set larger = {.count = set->count, .capacity = set->capacity ? 2 * set->capacity : 16};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < set->capacity; i++)
        if (set->slots[i].used)
            *find_slot(&larger, set->slots[i].device, set->slots[i].inode) = set->slots[i];
    free(set->slots);
    *set = larger;
    return true;
}

bool file_set_add(file_set *set, const struct stat *file)
{
    if (2 * set->count >= set->capacity && !grow(set))
        return false;
    file_slot *slot = find_slot(set, file->st_dev, file->st_ino);
    set->count += !slot->used;
    *slot = (file_slot){file->st_dev, file->st_ino, true};
    return true;
}

bool file_set_has(const file_set *set, const struct stat *file)
{
    return set->count > 0 && find_slot(set, file->st_dev, file->st_ino)->used;
}

void file_set_free(file_set *set)
{
    free(set->slots);
    *set = (file_set){0};
}
