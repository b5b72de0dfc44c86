/* Where the models start: a logistic regression on the decisions made in coding twelve Kodak
 * pictures at 0.04 to 1.5 bits a pixel. */
#include <string.h>

#include "projected/symbols.h"

enum { PRIOR_FRACTION = 4, WEIGHT_COUNT = sizeof(fr_symbol_models) / sizeof(int16_t) };

static const fr_symbol_models priors = {
    .split_by_level = {-23, -16, -12, -7, 7, 24, 44},
    .split_by_neighbours = {-27, 17, 25},
    .split_by_parents = {-6, -13, -17, -18, -15, -7, 0, 1, 6, 13, 26, 46},
    .rule_by_type = {9, -8, 1, 1, 1, 1},
    .rule_by_neighbours = {{{-57, -3, 28}, {-35, 6, 21}}, {{-21, 14, 53}, {-1, 20, 51}}},
    .rule_by_edges = {{-2, -2, 3}, {0, 9, 17}, {12, 17, 19}},
    .rule_by_parents = {{43, 28, 15, 4, -4, -9, -16, -23, -27, -28, -25, -20},
                        {52, 40, 29, 21, 14, 9, 5, 0, -2, -4, -10, -16}},
    .moved_by_level = {{-5, -3, -6, -6, -4, 7, 30}, {-11, -6, -4, -4, -4, 1, 12}},
    .moved_by_line = {{{-25, -16, -8}, {6, 6, 8}, {12, 14, 17}},
                      {{-25, -4, -1}, {-5, 2, 4}, {1, 4, 8}}},
    .moved_by_neighbours = {-21, -13, -7, -2, 5, 0, 3, 3, 5, 7, 8, 11},
    .moved_by_parents = {-1, -8, -6, -5, 0, -1, 0, 1, 2, 4, 5, 7},
    .moved_by_parent = {-12, -1, 3, 8},
    .moved_by_siblings = {{2, 0, 0, 0}, {8, 1, 1, 1}, {-15, -7, 1, 6}},
    .larger_by_size = {{-7, 7, 6, 4}, {-19, -6, -7, -9}},
    .larger_by_level = {-10, -8, -5, -7, -6, -3, 9},
    .larger_by_neighbours = {-9, -15, -20, -23, -25, -26, -24, -11, -2, 3, 8, 13, 17, 22, 27, 35},
    .larger_by_parents = {0, -5, -10, -12, -12, -11, -8, -5, -3, -1, 0, 3, 6, 7, 9, 12},
    .sign_by_line = {{{4, 24, 24}, {-13, 0, 13}, {-24, -24, -4}},
                     {{-7, -4, 1}, {-6, 0, 6}, {-1, 4, 7}}},
    .sign_by_parents = {{{2, 3, 0}, {-1, 0, 1}, {0, -3, -2}}, {{0, -1, -1}, {0, 0, 0}, {1, 1, 0}}},
    .sign_by_siblings = {2, 0, -1},
    .parameter = {4, 10, 7, 12},
};

fr_symbol_models fr_first_symbol_models(void)
{
    int16_t weights[WEIGHT_COUNT];
    memcpy(weights, &priors, sizeof weights);
    for (int i = 0; i < WEIGHT_COUNT; i++)
        weights[i] = (int16_t)(weights[i] * (1 << (FR_LOGIT_SHIFT - PRIOR_FRACTION)));
    fr_symbol_models models;
    memcpy(&models, weights, sizeof models);
    return models;
}
