/* The symbols of the mosaic: cuts and means. */
#include "format/syntax.h"

/* The i-th of four evenly spread places along a side. */
static int spot(int log_side, int i)
{
    return (2 * i + 1) << log_side >> 3;
}

FR_INLINE void sample_border(const fr_mosaic *mosaic, fr_block block, fr_border *border)
{
    const fr_cell *first = fr_cell_at(mosaic, block.x, block.y);
    const ptrdiff_t stride = mosaic->stride;
    if (block.x > 0 && block.y > 0) {
        for (int i = 0; i < 4; i++) {
            border->above[i] = first[spot(block.log_width - 1, i) - stride];
            border->left[i] = first[spot(block.log_height - 1, i) * stride - 1];
        }
        border->corner = first[-stride - 1];
        return;
    }
    const fr_cell nothing = {FR_SAMPLE_MIDDLE, FR_ROOT_LOG, FR_ROOT_LOG};
    border->corner = block.y > 0 ? first[-stride] : block.x > 0 ? first[-1] : nothing;
    for (int i = 0; i < 4; i++) {
        border->above[i] =
            block.y > 0 ? first[spot(block.log_width - 1, i) - stride] : border->corner;
        border->left[i] =
            block.x > 0 ? first[spot(block.log_height - 1, i) * stride - 1] : border->corner;
    }
}

fr_border fr_read_border(const fr_syntax *syntax, fr_block block)
{
    fr_border border;
    sample_border(syntax->mosaic, block, &border);
    int variation = abs(border.above[0].mean - border.corner.mean) +
                    abs(border.left[0].mean - border.corner.mean);
    for (int i = 1; i < 4; i++)
        variation += abs(border.above[i].mean - border.above[i - 1].mean) +
                     abs(border.left[i].mean - border.left[i - 1].mean);
    border.activity = fr_grade(fr_in_steps(syntax, block, variation) / 2);
    return border;
}

/* The same place in the luma plane. */
static fr_block luma_block(const fr_syntax *syntax, fr_block block)
{
    const int up = syntax->subsampled;
    return (fr_block){block.x << up, block.y << up, block.log_width + up, block.log_height + up};
}

static fr_cell quarter_cell(const fr_mosaic *mosaic, fr_block block, int quarter)
{
    return *fr_cell_at(mosaic, block.x + ((1 + 2 * (quarter & 1)) << block.log_width >> 2),
                       block.y + ((1 + (quarter & 2)) << block.log_height >> 2));
}

/* How much finer than this side the neighbours along it are. */
static int fineness(int log_side, int first, int second)
{
    return fr_clamp(2 * log_side - first - second + 2, 0, FR_FINENESS - 1);
}

/* How the planes before were cut here: for the cut itself, and for its direction. */
typedef struct hints {
    int luma[2], cb[2];
} hints;

static hints read_hints(const fr_syntax *syntax, fr_block block)
{
    hints found = {{0}, {0}};
    if (syntax->luma) {
        const fr_block there = luma_block(syntax, block);
        int narrower = 0, lower = 0;
        for (int quarter = 0; quarter < 4; quarter++) {
            const fr_cell cell = quarter_cell(syntax->luma, there, quarter);
            narrower += there.log_width - cell.log_width;
            lower += there.log_height - cell.log_height;
        }
        found.luma[0] = fr_clamp((narrower + lower + 6) >> 1, 0, FR_HINTS - 1);
        found.luma[1] = fr_clamp(narrower - lower + FR_HINTS / 2, 0, FR_HINTS - 1);
    }
    if (syntax->cb) {
        const fr_cell first = quarter_cell(syntax->cb, block, 0),
                      last = quarter_cell(syntax->cb, block, 3);
        const int narrower = block.log_width - fr_min(first.log_width, last.log_width);
        const int lower = block.log_height - fr_min(first.log_height, last.log_height);
        found.cb[0] = found.cb[1] =
            1 + fr_min(4 * fr_clamp(narrower + 1, 0, 3) + fr_clamp(lower + 1, 0, 3), FR_HINTS - 2);
    }
    return found;
}

fr_cut fr_code_cut(fr_coder *coder, const fr_syntax *syntax, fr_block block,
                   const fr_border *border, int origin, fr_cut cut)
{
    const fr_rules *rules = &syntax->geometry.rules;
    const bool by_width = fr_can_cut(rules, block, FR_CUT_WIDTH);
    const bool by_height = fr_can_cut(rules, block, FR_CUT_HEIGHT);
    if (rules->classic_log || (!by_width && !by_height))
        return FR_UNCUT;

    const int above =
        fineness(block.log_width, border->above[0].log_width, border->above[3].log_width);
    const int left =
        fineness(block.log_height, border->left[0].log_height, border->left[3].log_height);
    const int shape = fr_shape_index(block), aspect = fr_aspect_index(block);
    const hints hint = read_hints(syntax, block);
    fr_cut_weights *w = &syntax->weights->cut;
    if (!FR_DECIDE(coder, cut != FR_UNCUT, &w->shape[shape], &w->origin[origin][aspect],
                   &w->neighbours[above][left],
                   &w->activity[border->activity][fr_area_index(block) / 2],
                   &w->hint[0][hint.luma[0]], &w->hint[1][hint.cb[0]]))
        return FR_UNCUT;
    if (by_width != by_height)
        return by_width ? FR_CUT_WIDTH : FR_CUT_HEIGHT;

    const int along_top = abs(border->above[3].mean - border->above[0].mean);
    const int along_side = abs(border->left[3].mean - border->left[0].mean);
    const int lean = fr_signed_grade(fr_in_steps(syntax, block, along_top - along_side) / 2);
    w = &syntax->weights->direction;
    return FR_DECIDE(coder, cut == FR_CUT_HEIGHT, &w->shape[shape], &w->origin[origin][aspect],
                     &w->neighbours[above][left], &w->activity[lean][0], &w->hint[0][hint.luma[1]],
                     &w->hint[1][hint.cb[1]])
               ? FR_CUT_HEIGHT
               : FR_CUT_WIDTH;
}

static int sum_of_four(const fr_cell cells[4])
{
    return cells[0].mean + cells[1].mean + cells[2].mean + cells[3].mean;
}

/* The longer edge has the larger say. */
static int blend_edges(fr_block block, const fr_border *border)
{
    static const int upper_share[2 * FR_MAX_ASPECT + 1] = {2, 5, 8, 11, 14};
    const int upper = upper_share[fr_aspect_index(block)];
    return fr_round_shift(
        upper * sum_of_four(border->above) + (16 - upper) * sum_of_four(border->left), 6);
}

static int mean_within(const fr_mosaic *mosaic, fr_block block)
{
    int sum = 0;
    for (int quarter = 0; quarter < 4; quarter++)
        sum += quarter_cell(mosaic, block, quarter).mean;
    return fr_round_shift(sum, 2);
}

/* How far an earlier plane strays here from what its own border predicts. */
static int surprise(const fr_mosaic *mosaic, fr_block block)
{
    fr_border border;
    sample_border(mosaic, block, &border);
    return mean_within(mosaic, block) - blend_edges(block, &border);
}

/* Chroma is likely to continue from those neighbours whose luma continues. */
static int blend_by_luma(const fr_syntax *syntax, fr_block block, const fr_border *border,
                         int *echo)
{
    const fr_block there = luma_block(syntax, block);
    fr_border luma;
    sample_border(syntax->luma, there, &luma);
    const int own = mean_within(syntax->luma, there);
    *echo = own - blend_edges(there, &luma);
    int sum = 0, total = 0;
    for (int i = 0; i < 4; i++) {
        const int upper =
            (1 << block.log_width) * (1024 / (6 + (abs(luma.above[i].mean - own) >> 4)));
        const int left =
            (1 << block.log_height) * (1024 / (6 + (abs(luma.left[i].mean - own) >> 4)));
        sum += upper * border->above[i].mean + left * border->left[i].mean;
        total += upper + left;
    }
    return (sum + total / 2) / total;
}

fr_mean_context fr_predict_mean(const fr_syntax *syntax, fr_block block, const fr_border *border)
{
    const int above = sum_of_four(border->above), left = sum_of_four(border->left);
    const int far_ends = border->above[3].mean + border->left[3].mean;
    int echo = 0;
    const int prediction =
        syntax->luma ? blend_by_luma(syntax, block, border, &echo) : blend_edges(block, border);
    echo = syntax->cb ? surprise(syntax->cb, block) : echo / 4;
    echo = fr_in_steps(syntax, block, echo);
    const int finest = fr_min(border->above[1].log_width + border->above[1].log_height,
                              border->left[1].log_width + border->left[1].log_height);
    return (fr_mean_context){
        .prediction = prediction,
        .step = syntax->mean_steps[block.log_width + block.log_height],
        .area = fr_area_index(block),
        .activity = border->activity,
        .disagreement = fr_grade(fr_in_steps(syntax, block, abs(above - left)) / 4),
        .echo = syntax->luma
                    ? fr_min(fr_grade(abs(echo)) / 2, 7) + 8 * (syntax->plane - 1)
                    : fr_clamp(block.log_width + block.log_height - finest + 8, 0, FR_GRADES - 1),
        .trend = fr_signed_grade(fr_in_steps(syntax, block, prediction - border->corner.mean)),
        .lead = fr_signed_grade(fr_in_steps(syntax, block, far_ends - 2 * prediction) / 2),
        .echo_sign = fr_signed_grade(syntax->cb ? echo : 0),
    };
}

/* Sizes 0, 1, 2 and 3 are classes of their own; then come 4-5, 6-9, 10-17 and the rest. */
int fr_code_mean_steps(fr_coder *coder, const fr_syntax *syntax, const fr_mean_context *context,
                       int steps)
{
    static const int class_start[FR_MEAN_CLASSES + 1] = {0, 1, 2, 3, 4, 6, 10, 18, 34};
    fr_weights *weights = syntax->weights;
    int class = 0;
    for (; class < FR_MEAN_CLASSES; class ++) {
        fr_mean_weights *w = &weights->mean[class];
        if (!FR_DECIDE(coder, abs(steps) >= class_start[class + 1], &w->area[context->area],
                       &w->activity[context->activity], &w->disagreement[context->disagreement],
                       &w->echo[context->echo]))
            break;
    }
    if (class == 0)
        return 0;
    int size = class_start[class];
    const uint32_t rest = (uint32_t)(abs(steps) - size);
    if (class == FR_MEAN_CLASSES) {
        size += 16 * fr_min((int)fr_code_golomb(coder, rest / 16), FR_SAMPLE_MAX / 16);
        size += (int)fr_code_uniform(coder, 16, rest % 16);
    } else if (class_start[class + 1] - size > 1) {
        size += (int)fr_code_uniform(coder, (uint32_t)(class_start[class + 1] - size), rest);
    }
    const int bulk = fr_min(class / 2, 2);
    return FR_DECIDE(coder, steps < 0, &weights->mean_sign_trend[context->trend][bulk],
                     &weights->mean_sign_lead[context->lead][bulk],
                     &weights->mean_sign_echo[context->echo_sign])
               ? -size
               : size;
}

int fr_steps_to_mean(const fr_mean_context *context, int mean)
{
    const int distance = abs(mean - context->prediction);
    const bool clamped = mean == 0 || mean == FR_SAMPLE_MAX;
    const int steps =
        (distance + (clamped ? context->step - 1 : context->step / 2)) / context->step;
    return mean < context->prediction ? -steps : steps;
}
