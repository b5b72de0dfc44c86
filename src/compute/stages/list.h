/* The stages, and what one call of each works on. */
#ifndef FR_STAGES_LIST_H
#define FR_STAGES_LIST_H

/* X(name, ID). Every back end compiles these from the same source, fr_stage_<name>(). A call has a
 * root, except that filter_sums has FR_FILTER_PARTS calls for each plane. */
#define FR_SHARED_STAGES(X) FR_COMMON_STAGES(X) FR_COPY_STAGES(X) FR_RESIDUAL_STAGES(X)

#define FR_COMMON_STAGES(X)                                                                        \
    X(measure_cells, MEASURE_CELLS)                                                                \
    X(weigh, WEIGH)                                                                                \
    X(reduce, REDUCE)                                                                              \
    X(forget, FORGET)                                                                              \
    X(select, SELECT)                                                                              \
    X(select_leaves, SELECT_LEAVES)                                                                \
    X(fit, FIT)                                                                                    \
    X(partition, PARTITION)                                                                        \
    X(choose_again, CHOOSE_AGAIN)                                                                  \
    X(noise, NOISE)                                                                                \
    X(filter_sums, FILTER_SUMS)

#define FR_COPY_STAGES(X) X(hash, HASH) X(claim, CLAIM) X(sight, SIGHT) X(link, LINK)
#define FR_RESIDUAL_STAGES(X) X(price_residuals, PRICE_RESIDUALS) X(quantise, QUANTISE)

#define FR_STAGE_ID(name, id) FR_STAGE_##id,

typedef enum fr_stage {
    FR_SHARED_STAGES(FR_STAGE_ID)
    /* Each back end has its own version of the searches in match.h. */
    FR_STAGE_NEAR, /* a call has a root */
    FR_STAGE_FAR,  /* a region has FR_SHAPES calls */
    FR_STAGES
} fr_stage;

#endif
