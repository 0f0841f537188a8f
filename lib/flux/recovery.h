/* The fluxes of a balance sheet, gathered on the control volumes' graph as the caller sees them. */
#ifndef RD_FLUX_RECOVERY_H
#define RD_FLUX_RECOVERY_H

#include "flux/sheet.h"

#include <rd/recovery.h>

struct rd_recovery {
    rd_dual *dual;
    int n_vars;
    double duration;
    double *points;            /* the vertices at the time */
    double *flux;              /* [c][edge] */
    double *boundary, *source; /* [c][the caller's dof] */
    double *outflows;          /* [boundary][c] */
};

rd_status rd_recovery_create(rd_dual *dual, const rd_sheet *sheet, const double *points,
                             rd_recovery **recovery);

#endif
