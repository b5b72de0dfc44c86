/* What a residual would save each block of a root, at fixed prices. */
#ifndef FR_ENCODE_RESIDUAL_SURVEY_H
#define FR_ENCODE_RESIDUAL_SURVEY_H

#include "encode/survey.h"

/* For the slots of blocks at least 4 wide and high. It serves every lambda near its own. */
typedef struct fr_residual_survey {
    float lambda;
    struct {
        float gain, bits;
    } blocks[FR_ROOT_SIDE / 2][FR_ROOT_SIDE / 2];
} fr_residual_survey;

/* Lowers the survey's costs of leaves by what residuals would save. `residuals` starts zeroed, and
 * is brought up to date if need be. */
void fr_survey_residuals(fr_survey *survey, const fr_plane_work *work,
                         fr_residual_survey *residuals);

#endif
