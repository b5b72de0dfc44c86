/* The order in which the stages take a picture's roots: tile by tile, then plane by plane, then
 * region by region. A batch is a run of tiles whose findings fit into memory at once. */
#ifndef FR_ENCODE_BATCHES_H
#define FR_ENCODE_BATCHES_H

#include "compute/workspace.h"

/* A larger tile codes a little better, and a smaller one would split chroma's regions. */
enum { FR_ENCODED_TILE_LOG = 9, FR_MAX_BATCH_ROOTS = 576 };

/* Where a tile's roots and regions begin. */
typedef struct fr_tile_start {
    int root, region;
} fr_tile_start;

typedef struct fr_schedule {
    size_t tile_count;
    fr_tile_start *starts; /* and where the last tile's end */
    int batch_roots;       /* at most */
    size_t kept_tiles;     /* the findings about these first ones last from trial to trial */
} fr_schedule;

typedef struct fr_batch_of_tiles {
    size_t first_tile, end_tile;
    int roots, regions;
    bool is_kept;
    fr_launch launch; /* with its first root, region and store */
} fr_batch_of_tiles;

size_t fr_count_roots(const fr_code *code);

/* Fills in and sends FR_ROOTS and FR_REGIONS. Free the schedule whatever the outcome. */
fractile_status fr_schedule_create(fr_workspace *space, const fr_code *code, size_t most_kept_roots,
                                   fr_schedule *schedule);
void fr_schedule_free(fr_schedule *schedule);

/* Where findings go that are not kept. */
static inline int fr_spare_store(const fr_schedule *schedule)
{
    return schedule->starts[schedule->kept_tiles].root;
}

/* Of how many roots the findings can be held at once. */
size_t fr_stored_roots(const fr_schedule *schedule);

/* The batch that starts at `tile` and ends by `end`. Unless `may_keep`, it leaves kept findings
 * alone. */
fr_batch_of_tiles fr_batch_at(const fr_schedule *schedule, size_t tile, size_t end, bool may_keep);

/* The number, within its tile's roots, of the plane's root that comes `index`th in the code. */
int fr_root_number(const fr_code *code, size_t tile, int plane, size_t index);

#endif
