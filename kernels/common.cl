/* What all kernels share. The host defines the FR_ constants, and the geometry:
 *
 *     VECTOR         domains that a work-item holds side by side: 4, 8 or 16
 *     LANES, ROWS    a work-group is ROWS rows of LANES items; both are powers of two
 *     BLOCK, PASSES  see far.cl
 */
#define GROUP (LANES * ROWS)
#define KERNEL kernel __attribute__((reqd_work_group_size(GROUP, 1, 1))) void
#define INLINE static inline __attribute__((always_inline))

/* A group of one item needs no barriers, and compiles much faster without. Every item reaches every
 * barrier by one path, without early returns or loops that may not run: PoCL miscompiles those. */
#if GROUP > 1
#define SYNCHRONISE() barrier(CLK_LOCAL_MEM_FENCE)
#else
#define SYNCHRONISE()
#endif

#define PASTE(a, b) a##b
#define JOIN(a, b) PASTE(a, b)

typedef JOIN(int, VECTOR) intv;
typedef JOIN(uint, VECTOR) uintv;
typedef JOIN(ulong, VECTOR) ulongv;
typedef JOIN(float, VECTOR) floatv;

#define vloadv JOIN(vload, VECTOR)
#define vstorev JOIN(vstore, VECTOR)
#define as_intv JOIN(as_int, VECTOR)
#define as_uintv JOIN(as_uint, VECTOR)
#define convert_intv JOIN(convert_int, VECTOR)
#define convert_ulongv JOIN(convert_ulong, VECTOR)
#define convert_floatv JOIN(convert_float, VECTOR)

/* Which part of a plane a buffer holds. */
typedef struct {
    int x, y, stride;
} view;

INLINE int offset_in(view part, int x, int y)
{
    return (y - part.y) * part.stride + x - part.x;
}
