/* The cheapest leaf for a measured block, by what has been found out about it. */
#ifndef FR_STAGES_CHOICE_H
#define FR_STAGES_CHOICE_H

#include "compute/stages/measure.h"

#define FR_DETAIL_ROUNDING 0.4F
#define FR_DETAIL_BITS 1.0F
#define FR_DETAIL_BITS_AN_OCTAVE 2.6F

/* A block whose error is worth fewer bits stays flat. */
#define FR_LEAST_MAP_BITS 4.0F
#define FR_LEAST_SINGLES_BITS 8.0F

/* Its cost leaves out the leaf's cut and mean. */
typedef struct fr_leaf_choice {
    fr_map map;
    float cost;
} fr_leaf_choice;

FR_INLINE fr_leaf_choice fr_priced_choice(const fr_site *site, fr_block shape, fr_map map,
                                          float error)
{
    return (fr_leaf_choice){map, error + site->lambda * fr_map_bits(site->plane, shape, map)};
}

FR_INLINE fr_leaf_choice fr_cheaper(fr_leaf_choice first, fr_leaf_choice second)
{
    return second.cost < first.cost ? second : first;
}

FR_INLINE fr_leaf_choice fr_luma_at_scale(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                                          fr_block shape, int slot, int size)
{
    const float correlation = survey->luma_correlation[slot];
    const int scale = correlation < 0 ? -size : size;
    const float gain =
        survey->fine[slot] * fr_map_gain(correlation, survey->luma_energy[slot], scale);
    return fr_priced_choice(site, shape, (fr_map){.scale = (int16_t)scale, .kind = FR_LEAF_LUMA},
                            survey->flat_error[0][slot] - gain);
}

/* Tries the least-squares scale, and the cheap ones on both sides of it. */
FR_INLINE fr_leaf_choice fr_luma_choice(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                                        fr_block shape, int slot)
{
    const float correlation = fr_magnitude(survey->luma_correlation[slot]);
    const float energy = survey->luma_energy[slot] + 1;
    if (survey->fine[slot] * correlation * correlation < FR_LEAST_MAP_BITS * site->lambda * energy)
        return (fr_leaf_choice){.cost = FR_NEVER};
    const float exact = correlation * fr_reciprocal(energy) * FR_SCALE_ONE;
    const int nearest = fr_max((int)fr_least(exact + 0.5F, FR_MAX_SCALE), 1);
    const int above = fr_luma_level(nearest), below = fr_max(above - 1, 0);
    return fr_cheaper(
        fr_cheaper(fr_luma_at_scale(site, survey, shape, slot, fr_luma_scales[below]),
                   fr_luma_at_scale(site, survey, shape, slot, fr_luma_scales[above])),
        fr_luma_at_scale(site, survey, shape, slot, nearest));
}

/* Sets the details of a 2x2 leaf, and returns what they cost. */
FR_INLINE float fr_quantise_singles(const fr_site *site, float weight, fr_leaf *leaf)
{
    const fr_square square = fr_read_square(fr_range_samples(site, fr_leaf_block(leaf)), 0, 0);
    float cost = 0;
    FR_UNROLLED
    for (int i = 0; i < FR_DETAILS; i++) {
        const float exact = fr_magnitude(square.details[i]);
        const int size = (int)(exact * site->plane->per_singles_step + FR_DETAIL_ROUNDING);
        const float miss = exact - (float)size * site->plane->singles_step;
        leaf->details[i] = (int16_t)(square.details[i] < 0 ? -size : size);
        cost += weight * site->plane->bands[0] * miss * miss +
                site->lambda *
                    (FR_DETAIL_BITS + FR_DETAIL_BITS_AN_OCTAVE * fr_rough_log2((float)(1 + size)));
    }
    return cost;
}

/* The block lies inside the plane. */
FR_INLINE fr_leaf_choice fr_choose_leaf(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                                        fr_block block, int slot)
{
    const float error = survey->flat_error[0][slot];
    fr_leaf_choice best = fr_priced_choice(site, block, (fr_map){.kind = FR_LEAF_FLAT}, error);
    if (error < FR_LEAST_MAP_BITS * site->lambda)
        return best;
    if (fr_may_use_luma(site))
        best = fr_cheaper(best, fr_luma_choice(site, survey, block, slot));
    if (fr_is_smallest(block)) {
        if (error < FR_LEAST_SINGLES_BITS * site->lambda)
            return best;
        fr_leaf leaf = fr_flat_leaf(block, 0);
        const float cost = fr_quantise_singles(site, survey->fine[slot], &leaf);
        return fr_cheaper(best,
                          fr_priced_choice(site, block, (fr_map){.kind = FR_LEAF_SINGLES}, cost));
    }
    const fr_candidate candidate = *fr_candidate_at(site, slot);
    const fr_leaf_choice mapped =
        fr_priced_choice(site, block, candidate.map, error - candidate.gain);
    if (!(candidate.answered & FR_ASK_RESIDUAL))
        return fr_cheaper(best, mapped);
    const fr_priced priced = *fr_priced_at(site, slot);
    best = fr_priced_choice(site, block, priced.map, priced.error + site->lambda * priced.bits);
    return candidate.answered & FR_ASK_MAPPED_RESIDUAL ? best : fr_cheaper(best, mapped);
}

FR_INLINE fr_weighed_leaf fr_chosen_leaf(const fr_site *site, FR_GLOBAL const fr_survey *survey,
                                         fr_block block)
{
    const int slot = fr_slot(block);
    fr_leaf leaf =
        fr_mapped_leaf(&site->geometry, block, fr_choose_leaf(site, survey, block, slot).map);
    leaf.mean = (int16_t)(survey->mean[slot] * FR_LEVEL + 0.5F);
    if (leaf.kind == FR_LEAF_SINGLES)
        fr_quantise_singles(site, 0, &leaf);
    return (fr_weighed_leaf){leaf, fr_slot_weights(survey, slot)};
}

#endif
