#define _DEFAULT_SOURCE /* NOLINT: the C library's name, for madvise() */
#include "core/pages.h"

#include <stdint.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

void fr_prefer_huge_pages(void *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20 };
    const size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (memory && size >= skipped + HUGE_PAGE)
        (void)madvise((char *)memory + skipped, (size - skipped) / HUGE_PAGE * HUGE_PAGE,
                      MADV_HUGEPAGE);
#else
    (void)memory;
    (void)size;
#endif
}
