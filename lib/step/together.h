/* What keeps the ranks of a distributed run in step. Each takes every decision from the same numbers. */
#ifndef RD_STEP_TOGETHER_H
#define RD_STEP_TOGETHER_H

#include "scheme/exchange.h"
#include "step/stepper.h"

static inline rd_team *rd_stepper_team(const rd_stepper *stepper)
{
    return rd_space_team(stepper->scheme->space);
}

/* Refuses what does not run distributed, and settings that differ between ranks. */
rd_status rd_engine_check_team(const rd_scheme *scheme, const rd_options *options);
/* Before stepping: the ranks must have the same goal, such as an end time, and the same bounds on the step.
 */
rd_status rd_stepper_check_team(const rd_stepper *stepper, const char *goal, double value);

/* Makes a survey's totals those of the whole mesh. A fault, an inadmissible dof and the workers' stiffness
 * reach all ranks with them. `totals` has room for RD_SURVEY_EXTRA more. */
enum { RD_SURVEY_EXTRA = 2 };
void rd_share_survey(rd_operator *op, const rd_survey_work *work, double *totals);

#endif
