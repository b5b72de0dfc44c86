/* The threads that work through a plan, each with a context of its own. */
#ifndef CLI_SET_WORKERS_H
#define CLI_SET_WORKERS_H

#include "set/plan.h"
#include "set/set.h"

/* Reports each job. Returns false if no job could be started, as when a device is missing. */
bool run_jobs(command_line *line, const conversion *job, set_plan *plan, set_totals *totals,
              problem *why);

#endif
