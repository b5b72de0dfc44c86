/* The fixed point that planes are held in. Also compiled as OpenCL C. */
#ifndef FR_CORE_SAMPLE_H
#define FR_CORE_SAMPLE_H

enum {
    FR_SAMPLE_BITS = 12,
    FR_SAMPLE_MAX = (1 << FR_SAMPLE_BITS) - 1,
    FR_SAMPLE_MIDDLE = 1 << (FR_SAMPLE_BITS - 1),
    FR_LEVEL = 16, /* one level of an 8-bit sample */
    FR_SAMPLE_WHITE = 255 * FR_LEVEL,
    FR_MAX_PLANES = 3
};

#endif
