#include "encode/effort.h"

/* clang-format off */
static const fr_effort efforts[] = {
    {.relative_time = 0.3, .near_passes = 1, .near = {0, 0}, .leaf_bits = 3, .skips_filter = true},
    {.relative_time = 0.4, .near_passes = 1, .near = {0.03F, 1}, .polish_rounds = 1},
    {.relative_time = 0.6, .near_passes = 1, .near = {0.05F, 2}, .polish_rounds = 1,
     .far_step = 16, .far_window_log = 4, .far = {0.03F, 0}},
    {.relative_time = 0.8, .near_passes = 1, .near = {0.08F, 3}, .polish_rounds = 1,
     .far_step = 16, .far_window_log = 4, .far = {0.06F, 0}, .polish_searches = true},
    {.relative_time = 1, .near_passes = 2, .near = {0.13F, 4}, .polish_rounds = 1,
     .far_step = 16, .far_window_log = 4, .far = {0.13F, 0}, .polish_searches = true},
    {.relative_time = 1.6, .near_passes = 2, .near = {0.25F, 6}, .polish_rounds = 2,
     .far_step = 16, .far_window_log = 5, .far = {0.25F, 2}, .polish_searches = true},
    {.relative_time = 3.3, .near_passes = 2, .near = {0.3F, 8}, .polish_rounds = 2, .rounds = 1,
     .far_step = 16, .far_window_log = 5, .far = {0.3F, 4}, .polish_searches = true},
    {.relative_time = 7, .near_passes = 2, .near = {0.35F, 8}, .polish_rounds = 3, .rounds = 1,
     .far_step = 8, .far_window_log = 6, .far = {0.3F, 4}, .polish_searches = true},
    {.relative_time = 13, .near_passes = 3, .near = {0.5F, 12}, .polish_rounds = 4, .rounds = 2,
     .far_step = 8, .far_window_log = 6, .far = {0.4F, 8}, .polish_searches = true},
};
/* clang-format on */

enum { USUAL_FAR_STEP = 16 };
static const float share_with_residual = 0.5F;

/* By plain squared error, fine detail counts for more, and only maps can draw it. */
static void widen_for_psnr(fr_effort *effort)
{
    static const float wider = 2.2F;
    enum { LEAST_WINDOW_LOG = 5 };
    effort->near = (fr_margin){wider * effort->near.share, wider * effort->near.bits};
    effort->far.share *= wider;
    effort->far_window_log = fr_max(effort->far_window_log, LEAST_WINDOW_LOG);
    effort->rounds += effort->near_passes > 1;
    effort->relative_time *= 2;
}

fr_effort fr_effort_for(const fractile_encode_settings *settings)
{
    fr_effort effort = efforts[settings->effort - 1];
    if (settings->tune == FRACTILE_TUNE_PSNR && !settings->residual && effort.far_window_log > 0)
        widen_for_psnr(&effort);
    if (effort.far_step == 0)
        effort.far_step = USUAL_FAR_STEP;
    if (settings->classic || settings->pool == FRACTILE_POOL_WHOLE)
        effort.far_window_log = FR_WHOLE_WINDOW;
    if (settings->no_maps)
        effort.near_passes = effort.far_window_log = effort.rounds = effort.polish_rounds = 0;
    if (settings->classic) {
        effort.far_step = settings->classic_step;
        effort.rounds = effort.polish_rounds = 0;
        effort.skips_filter = true;
    }
    /* A residual does much of the maps' work, and must be quantised against the real domains. */
    if (settings->residual) {
        effort.near.share *= share_with_residual;
        effort.far.share *= share_with_residual;
        effort.mapped_residual = effort.near;
        effort.polish_rounds = fr_max(effort.polish_rounds, !settings->no_maps);
        effort.relative_time *= 2;
    }
    return effort;
}
