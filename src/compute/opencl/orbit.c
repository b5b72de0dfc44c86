/* The host's side of the iteration. The leaves and both iterates stay on the device; an advance
 * reads back only its last iterate. */
#include <assert.h>
#include <stdlib.h>

#include "compute/opencl/opencl.h"
#include "core/bytes.h"

enum {
    LOG_PIECE = 5, /* a piece lies in one sheet, and its domain in one view */
    MAX_PIECES_A_LAUNCH = 1 << 16
};

static_assert(2 << LOG_PIECE <= FR_CL_SHEET_UNIT, "a domain may reach only so far past a sheet");

/* As in kernels/iterate.cl. */
typedef struct piece {
    cl_int x, y, domain_x, domain_y;
    cl_int sum;
    cl_short mean;
    cl_char scale;
    cl_uchar log_width, log_height, log_leaf_area, isometry, has_residual;
} piece;

/* Which buffers a piece reads and writes. */
typedef struct route {
    int from_luma, source_sheet, target_sheet;
} route;

typedef struct routed_piece {
    route route;
    piece piece;
} routed_piece;

/* Pieces with one route. */
typedef struct launch {
    route route;
    fr_cl_buffer pieces;
    cl_int count;
    bool shares_sums;
} launch;

typedef struct plane_orbit {
    fr_cl_plane iterates[2], residual;
    fr_cl_buffer sums;
    int sum_count;
    launch *launches;
    size_t launch_count, launch_capacity;
} plane_orbit;

typedef struct orbit {
    fr_cl_queue *queue;
    const fr_cl_program *program;
    const fr_picture *picture;
    fr_picture staging; /* so that a failed read leaves the picture alone */
    plane_orbit planes[FR_MAX_PLANES];
    int current;
    bool resident; /* whether the current iterate on the device is the picture */
} orbit;

/* ---- From leaves to launches ---- */

static int reduction_of(const orbit *run, bool from_luma)
{
    return from_luma && !run->picture->subsampled ? 1 : 2;
}

static size_t count_pieces(const fr_leaf *leaf)
{
    return (size_t)1 << (fr_max(leaf->log_width - LOG_PIECE, 0) +
                         fr_max(leaf->log_height - LOG_PIECE, 0));
}

/* The piece at (x, y) within the leaf. */
static piece cut_piece(const fr_leaf *leaf, int x, int y, int reduction)
{
    const int log_width = fr_min(leaf->log_width, LOG_PIECE);
    const int log_height = fr_min(leaf->log_height, LOG_PIECE);
    const int from_right = (1 << leaf->log_width) - (1 << log_width) - x;
    const int from_bottom = (1 << leaf->log_height) - (1 << log_height) - y;
    const bool transposed = leaf->isometry & FR_TRANSPOSE, luma = leaf->kind == FR_LEAF_LUMA;
    int u = transposed ? y : x, v = transposed ? x : y;
    if (leaf->isometry & FR_FLIP_X)
        u = transposed ? from_bottom : from_right;
    if (leaf->isometry & FR_FLIP_Y)
        v = transposed ? from_right : from_bottom;
    piece cut = {
        .x = leaf->x + x,
        .y = leaf->y + y,
        .domain_x = (luma ? reduction * leaf->x : leaf->domain_x) + reduction * u,
        .domain_y = (luma ? reduction * leaf->y : leaf->domain_y) + reduction * v,
        .mean = leaf->mean,
        .scale = leaf->scale,
        .log_width = (cl_uchar)log_width,
        .log_height = (cl_uchar)log_height,
        .log_leaf_area = (cl_uchar)(leaf->log_width + leaf->log_height),
        .isometry = leaf->isometry,
        .has_residual = leaf->has_residual,
    };
    if (!leaf->scale)
        cut.domain_x = cut.domain_y = 0;
    return cut;
}

static routed_piece *cut_leaf(const orbit *run, plane_orbit *plane, const fr_leaf *leaf,
                              routed_piece *next)
{
    const bool from_luma = leaf->kind == FR_LEAF_LUMA;
    const fr_cl_plane *source = from_luma ? run->planes[0].iterates : plane->iterates;
    const int sum = leaf->scale && count_pieces(leaf) > 1 ? plane->sum_count++ : -1;
    for (int y = 0; y < 1 << leaf->log_height; y += 1 << LOG_PIECE) {
        for (int x = 0; x < 1 << leaf->log_width; x += 1 << LOG_PIECE) {
            piece cut = cut_piece(leaf, x, y, reduction_of(run, from_luma));
            cut.sum = sum;
            const route way = {from_luma, fr_cl_sheet_at(source, cut.domain_x, cut.domain_y),
                               fr_cl_sheet_at(plane->iterates, cut.x, cut.y)};
            *next++ = (routed_piece){way, cut};
        }
    }
    return next;
}

static int compare_routes(const void *first, const void *second)
{
    const route *a = first, *b = second;
    if (a->from_luma != b->from_luma)
        return a->from_luma - b->from_luma;
    if (a->source_sheet != b->source_sheet)
        return a->source_sheet - b->source_sheet;
    return a->target_sheet - b->target_sheet;
}

/* Sends the leading pieces that share a route, and returns how many they are. */
static size_t add_launch(fr_cl_queue *queue, plane_orbit *plane, const routed_piece *routed,
                         size_t available, piece *scratch)
{
    launch *grown =
        fr_grow(plane->launches, &plane->launch_capacity, plane->launch_count + 1, sizeof *grown);
    if (!grown) {
        fr_cl_check_memory(queue, grown);
        return available;
    }
    plane->launches = grown;
    launch *added = &grown[plane->launch_count++];
    *added = (launch){.route = routed->route};
    const int most =
        fr_min((int)(queue->device.max_allocation / sizeof(piece)), MAX_PIECES_A_LAUNCH);
    for (; (size_t)added->count < available && added->count < most; added->count++, routed++) {
        if (compare_routes(&added->route, &routed->route) != 0)
            break;
        scratch[added->count] = routed->piece;
        added->shares_sums |= routed->piece.sum >= 0;
    }
    fr_cl_send(queue, &added->pieces, scratch, added->count * sizeof(piece));
    return (size_t)added->count;
}

static void send_leaves(const orbit *run, plane_orbit *plane, const fr_plane_operator *map)
{
    size_t count = 0;
    for (size_t i = 0; i < map->leaf_count; i++)
        count += count_pieces(&map->leaves[i]);
    routed_piece *routed = calloc(count + 1, sizeof *routed), *next = routed;
    piece *scratch = malloc(MAX_PIECES_A_LAUNCH * sizeof *scratch);
    if (fr_cl_check_memory(run->queue, routed) && fr_cl_check_memory(run->queue, scratch)) {
        /* Luma leaves last: planes of one sheet then need no sort. */
        for (int luma = 0; luma < 2; luma++) {
            for (size_t i = 0; i < map->leaf_count; i++) {
                if ((map->leaves[i].kind == FR_LEAF_LUMA) == luma)
                    next = cut_leaf(run, plane, &map->leaves[i], next);
            }
        }
        if (run->planes[0].iterates->sheet_count > 1)
            qsort(routed, count, sizeof *routed, compare_routes);
        for (size_t done = 0; done < count && fr_cl_ok(run->queue);)
            done += add_launch(run->queue, plane, routed + done, count - done, scratch);
    }
    free(scratch);
    free(routed);
}

static void open_plane(orbit *run, int p, const fr_plane_operator *map)
{
    plane_orbit *plane = &run->planes[p];
    const int width = run->picture->planes[p].width, height = run->picture->planes[p].height;
    fr_cl_plane_create(run->queue, width, height, &plane->iterates[0]);
    fr_cl_plane_create(run->queue, width, height, &plane->iterates[1]);
    if (map->residual.samples) {
        fr_cl_plane_create(run->queue, width, height, &plane->residual);
        fr_cl_plane_upload(run->queue, &plane->residual, &map->residual);
    }
    send_leaves(run, plane, map);
    fr_cl_reserve(run->queue, &plane->sums, fr_max(plane->sum_count, 1) * sizeof(cl_uint));
}

void fr_cl_orbit_close(fr_backend *base, void *state)
{
    (void)base;
    orbit *run = state;
    for (int p = 0; p < FR_MAX_PLANES; p++) {
        plane_orbit *plane = &run->planes[p];
        for (size_t i = 0; i < plane->launch_count; i++)
            fr_cl_release(&plane->launches[i].pieces);
        free(plane->launches);
        fr_cl_release(&plane->sums);
        fr_cl_plane_release(&plane->iterates[0]);
        fr_cl_plane_release(&plane->iterates[1]);
        fr_cl_plane_release(&plane->residual);
    }
    fr_picture_free(&run->staging);
    free(run);
}

fractile_status fr_cl_orbit_open(fr_backend *base, const fr_operator *map,
                                 const fr_picture *picture, void **state)
{
    fr_cl_backend *backend = (fr_cl_backend *)base;
    fr_cl_queue *queue = &backend->queue;
    *state = NULL;
    orbit *run = malloc(sizeof *run);
    if (!run)
        return fr_out_of_memory(queue->context);
    *run = (orbit){
        .queue = queue, .program = fr_cl_program_of(backend, FR_CL_ITERATE), .picture = picture};
    for (int p = 0; p < picture->plane_count; p++)
        open_plane(run, p, &map->planes[p]);
    fractile_status status = fr_cl_finish(queue);
    if (status == FRACTILE_OK)
        status = fr_picture_clone(queue->context, picture, &run->staging);
    if (status == FRACTILE_OK)
        *state = run;
    else
        fr_cl_orbit_close(base, run);
    return status;
}

/* ---- Applying T ---- */

/* Launches are in the order of their sources, so most find theirs in view already. */
typedef struct source {
    route route;
    fr_cl_view view;
    cl_int reduction;
} source;

static void look_at_source(orbit *run, plane_orbit *plane, route way, source *seen)
{
    if (seen->reduction && seen->route.from_luma == way.from_luma &&
        seen->route.source_sheet == way.source_sheet)
        return;
    fr_cl_plane *from =
        way.from_luma ? &run->planes[0].iterates[!run->current] : &plane->iterates[run->current];
    fr_box box = fr_cl_sheet_box(from, way.source_sheet);
    box.right += 2 << LOG_PIECE;
    box.bottom += 2 << LOG_PIECE;
    *seen =
        (source){way, fr_cl_plane_view(run->queue, from, box), reduction_of(run, way.from_luma)};
}

static size_t items_for(const launch *part, const fr_cl_kernel *kernel)
{
    return (size_t)part->count * fr_min((int)kernel->group, FR_CL_TEAM);
}

static void sum_domains(orbit *run, plane_orbit *plane, source *seen)
{
    const fr_cl_kernel *kernel = &run->program->kernels[FR_CL_SUM_DOMAINS];
    fr_cl_clear(run->queue, &plane->sums, plane->sums.size);
    for (size_t i = 0; i < plane->launch_count; i++) {
        const launch *part = &plane->launches[i];
        if (!part->shares_sums)
            continue;
        look_at_source(run, plane, part->route, seen);
        FR_CL_LAUNCH(run->queue, kernel, items_for(part, kernel), FR_CL_BUFFER(part->pieces),
                     FR_CL_VALUE(part->count), FR_CL_BUFFER(seen->view),
                     FR_CL_VALUE(seen->view.part), FR_CL_VALUE(seen->reduction),
                     FR_CL_BUFFER(plane->sums));
    }
}

static void map_ranges(orbit *run, plane_orbit *plane, source *seen)
{
    const fr_cl_kernel *kernel = &run->program->kernels[FR_CL_MAP_RANGES];
    for (size_t i = 0; i < plane->launch_count; i++) {
        const launch *part = &plane->launches[i];
        const int sheet = part->route.target_sheet;
        look_at_source(run, plane, part->route, seen);
        const fr_cl_view target = fr_cl_sheet_view(&plane->iterates[!run->current], sheet);
        /* Without a residual it is never read, and any buffer will do. */
        const fr_cl_buffer *residual =
            plane->residual.sheets ? &plane->residual.sheets[sheet] : &plane->sums;
        FR_CL_LAUNCH(run->queue, kernel, items_for(part, kernel), FR_CL_BUFFER(part->pieces),
                     FR_CL_VALUE(part->count), FR_CL_BUFFER(seen->view),
                     FR_CL_VALUE(seen->view.part), FR_CL_VALUE(seen->reduction),
                     FR_CL_BUFFER(plane->sums), FR_CL_BUFFER(target), FR_CL_VALUE(target.part),
                     FR_CL_BUFFER(*residual));
    }
}

static void apply(orbit *run)
{
    for (int p = 0; p < run->picture->plane_count; p++) {
        source seen = {0};
        if (run->planes[p].sum_count)
            sum_domains(run, &run->planes[p], &seen);
        map_ranges(run, &run->planes[p], &seen);
    }
    run->current = !run->current;
}

fractile_status fr_cl_orbit_advance(fr_backend *base, void *state, int count)
{
    (void)base;
    orbit *run = state;
    const fr_picture *picture = run->picture;
    for (int p = 0; p < picture->plane_count && !run->resident; p++)
        fr_cl_plane_upload(run->queue, &run->planes[p].iterates[run->current], &picture->planes[p]);
    for (int i = 0; i < count && fr_cl_ok(run->queue); i++)
        apply(run);
    for (int p = 0; p < picture->plane_count; p++)
        fr_cl_plane_download(run->queue, &run->planes[p].iterates[run->current],
                             &run->staging.planes[p]);
    const fractile_status status = fr_cl_finish(run->queue);
    run->resident = status == FRACTILE_OK;
    if (run->resident)
        fr_picture_copy(&run->staging, picture);
    return status;
}
