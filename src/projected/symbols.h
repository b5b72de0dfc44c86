/* The projected model's symbols: how each is made of decisions, and in which contexts. */
#ifndef FR_PROJECTED_SYMBOLS_H
#define FR_PROJECTED_SYMBOLS_H

#include "format/coder.h"
#include "projected/surface.h"

enum {
    FR_LEVEL_CONTEXTS = 7,
    FR_TYPES = FR_RULE_FITTED + FR_MAX_FITS,
    FR_ACTIVITIES = 12,
    FR_SURPRISES = 16,
    FR_SIZE_CONTEXTS = 4,
    FR_PARAMETER_CONTEXTS = 4
};

/* Weights for fr_code_mixed(). A decision takes one from each table of its group. */
typedef struct fr_symbol_models {
    int16_t split_by_level[FR_LEVEL_CONTEXTS], split_by_neighbours[3];
    int16_t split_by_parents[FR_ACTIVITIES];

    int16_t rule_by_type[FR_TYPES], rule_by_neighbours[2][2][3], rule_by_edges[3][3];
    int16_t rule_by_parents[2][FR_ACTIVITIES];

    int16_t moved_by_level[2][FR_LEVEL_CONTEXTS], moved_by_line[2][3][3];
    int16_t moved_by_neighbours[FR_ACTIVITIES], moved_by_parents[FR_ACTIVITIES];
    int16_t moved_by_parent[4], moved_by_siblings[FR_OFFSET_KINDS][4];

    int16_t larger_by_size[2][FR_SIZE_CONTEXTS], larger_by_level[FR_LEVEL_CONTEXTS];
    int16_t larger_by_neighbours[FR_SURPRISES], larger_by_parents[FR_SURPRISES];

    int16_t sign_by_line[2][3][3], sign_by_parents[2][3][3], sign_by_siblings[3];

    int16_t parameter[FR_PARAMETER_CONTEXTS];
} fr_symbol_models;

fr_symbol_models fr_first_symbol_models(void);

/* The weights that an offset's decisions use. They depend only on offsets that are coded earlier.
 */
typedef struct fr_offset_context {
    int16_t *moved[6], *sign[3];
    int level, neighbours, parents;
    bool twist;
} fr_offset_context;

/* One level of a surface, with the means to code its symbols. */
typedef struct fr_level_coder {
    fr_coder *coder;
    fr_symbol_models *models;
    const fr_fit *fits;
    const fr_surface *surface;
    int level;
} fr_level_coder;

bool fr_code_split(const fr_level_coder *at, int column, int row, bool split);
int fr_code_rule(const fr_level_coder *at, int column, int row, int rule);

fr_offset_context fr_find_offset_context(const fr_level_coder *at, int x, int y,
                                         fr_offset_kind band);
int fr_code_offset(const fr_level_coder *at, const fr_offset_context *context, int offset);

int fr_code_parameter(fr_coder *coder, fr_symbol_models *models, int parameter);

#endif
