#include "projected/marquardt.h"

#include <math.h>
#include <string.h>

enum { N = FR_UNKNOWNS, MAX_RETRIES = 6 };

#define FIRST_DAMPING 1e-3
#define DAMPING_FACTOR 10

/* Keeps an unknown that changes nothing from making the system singular. */
#define LEAST_CURVATURE 1e-9

/* Cholesky's factor of the damped curvature. Returns false if there is none. */
static bool factorise(const fr_quadratic *at, double damping, double lower[N][N])
{
    for (int i = 0; i < N; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = at->curvature[i][j];
            if (i == j)
                rest += damping * (rest + LEAST_CURVATURE);
            for (int k = 0; k < j; k++)
                rest -= lower[i][k] * lower[j][k];
            if (i == j && !(rest > 0))
                return false;
            lower[i][j] = i == j ? sqrt(rest) : rest / lower[j][j];
        }
    }
    return true;
}

static bool find_move(const fr_quadratic *at, double damping, double move[N])
{
    double lower[N][N];
    if (!factorise(at, damping, lower))
        return false;
    for (int i = 0; i < N; i++) {
        move[i] = at->pull[i];
        for (int k = 0; k < i; k++)
            move[i] -= lower[i][k] * move[k];
        move[i] /= lower[i][i];
    }
    for (int i = N - 1; i >= 0; i--) {
        for (int k = i + 1; k < N; k++)
            move[i] -= lower[k][i] * move[k];
        move[i] /= lower[i][i];
    }
    return true;
}

/* Moves the unknowns if that lowers the error. */
static bool try_move(fr_least_squares *problem, void *user, const fr_quadratic *at, double damping,
                     double unknowns[N])
{
    double moved[N];
    if (!find_move(at, damping, moved))
        return false;
    for (int i = 0; i < N; i++)
        moved[i] += unknowns[i];
    fr_quadratic there;
    problem(user, moved, false, &there);
    if (!(there.error < at->error))
        return false;
    memcpy(unknowns, moved, sizeof moved);
    return true;
}

void fr_marquardt(fr_least_squares *problem, void *user, int steps, double unknowns[FR_UNKNOWNS],
                  fr_quadratic *result)
{
    double damping = FIRST_DAMPING;
    problem(user, unknowns, true, result);
    for (int step = 0; step < steps; step++) {
        for (int retries = 0; !try_move(problem, user, result, damping, unknowns); retries++) {
            if (retries == MAX_RETRIES)
                return;
            damping *= DAMPING_FACTOR;
        }
        damping /= DAMPING_FACTOR;
        problem(user, unknowns, true, result);
    }
}
