/* A hint to the system about large allocations. */
#ifndef FR_CORE_PAGES_H
#define FR_CORE_PAGES_H

#include <stddef.h>

/* For memory that is about to be written whole, for the first time. Faulting it in 4 KB at a time
 * takes a good part of a large decode, and threads wait for each other there. */
void fr_prefer_huge_pages(void *memory, size_t size);

#endif
