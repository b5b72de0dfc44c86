#ifndef FR_FORMAT_FILTER_TAPS_H
#define FR_FORMAT_FILTER_TAPS_H
typedef struct fr_filter_taps {
    bool enabled;
} fr_filter_taps;
#endif
