/* Removing a mean can double T's norm, so scales up to 1 prove nothing. Instead, the code is
 * iterated from grey and from noise until the two agree. */
#include "encode/convergence.h"

#include "encode/repair.h"

enum { MAX_ITERATIONS = 40 };

/* The iteration counts at which convergence is tested. Each test waits for the device. */
static const int checkpoints[] = {6, 8, 10, 13, 17, 23, 31, MAX_ITERATIONS};

typedef struct trial {
    uint64_t errors[MAX_ITERATIONS + 1]; /* of the iterates from grey */
    int done;
    bool converged;
} trial;

/* Whether an error is at most 0.03 dB above the final one and 0.02 dB below, or next to nothing. */
static bool is_settled(uint64_t error, uint64_t final, uint64_t samples)
{
    enum { SHARE_ABOVE = 150, SHARE_BELOW = 220, SAMPLES_PER_UNIT = 256 }; /* as divisors */
    const uint64_t negligible = samples / SAMPLES_PER_UNIT;
    return error > final ? error - final <= final / SHARE_ABOVE + negligible
                         : final - error <= final / SHARE_BELOW + negligible;
}

static fractile_status advance_to(fr_workspace *space, trial *run, int count)
{
    while (run->done < count) {
        /* One behind, so that the two agree only once they have also stopped moving. */
        if (run->done > 0)
            fr_apply(space, FR_RIVAL);
        fr_apply(space, FR_ITERATE);
        run->done++;
        fr_measure(space, FR_TARGET, FR_ITERATE, &run->errors[run->done]);
    }
    uint64_t apart;
    fr_measure(space, FR_ITERATE, FR_RIVAL, &apart);
    FR_TRY(fr_wait(space));
    run->converged =
        is_settled(run->errors[count - 2], run->errors[count], space->layout.samples) &&
        apart <= FR_AGREEMENT * space->layout.samples;
    return fr_progress(space->context, 0);
}

static fractile_status run_trial(fr_block_encoder *encoder, trial *run, uint64_t *collage_error)
{
    fr_workspace *space = encoder->space;
    FR_TRY(fr_use_code(space, &encoder->code, 0, &encoder->operator));
    fr_copy_picture(space, FR_TARGET, FR_RIVAL);
    fr_start_orbit(space, FR_RIVAL, false);
    fr_apply(space, FR_RIVAL);
    fr_measure(space, FR_TARGET, FR_RIVAL, collage_error);
    fr_run(space, FR_STAGE_NOISE, &(fr_launch){0}, (int)fr_count_roots(&encoder->code));
    fr_start_orbit(space, FR_RIVAL, false);
    fr_start_orbit(space, FR_ITERATE, true);
    for (size_t i = 0; i < FR_COUNT_OF(checkpoints) && !run->converged; i++)
        FR_TRY(advance_to(space, run, checkpoints[i]));
    return FRACTILE_OK;
}

static int first_settled(const trial *run, uint64_t samples)
{
    int count = run->done;
    while (count > 1 && is_settled(run->errors[count - 1], run->errors[run->done], samples))
        count--;
    return count;
}

fractile_status fr_make_convergent(fr_block_encoder *encoder, fr_code_errors *errors)
{
    fr_workspace *space = encoder->space;
    for (int repairs = 0;; repairs++) {
        trial run = {0};
        FR_TRY(run_trial(encoder, &run, &errors->collage));
        if (run.converged || repairs == FR_LAST_REPAIR) {
            encoder->code.iterations = first_settled(&run, space->layout.samples);
            errors->was_repaired = repairs > 0;
            errors->attractor = run.errors[run.done];
            return FRACTILE_OK;
        }
        fr_picture first, second;
        FR_TRY(fr_fetch_picture(space, FR_ITERATE, &first));
        FR_TRY(fr_fetch_picture(space, FR_RIVAL, &second));
        FR_TRY(fr_repair_code(encoder->context, &encoder->code, &first, &second, repairs));
    }
}
