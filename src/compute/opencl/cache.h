/* Compiled programs on disk. Nothing here can fail: what goes wrong is a miss. */
#ifndef FR_COMPUTE_OPENCL_CACHE_H
#define FR_COMPUTE_OPENCL_CACHE_H

#include <stddef.h>
#include <stdint.h>

/* Adds a text to a key, which starts as 0. */
uint64_t fr_cl_cache_key(uint64_t key, const char *text);

/* Returns bytes to free(), or NULL. Drivers crash on damaged binaries, so these are verified. */
uint8_t *fr_cl_cache_load(const char *folder, uint64_t key, size_t *size);

/* Creates the folder if need be. The entry appears whole or not at all. */
void fr_cl_cache_store(const char *folder, uint64_t key, const uint8_t *binary, size_t size);

#endif
