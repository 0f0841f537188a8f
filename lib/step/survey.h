/* What each patch contributes to a survey. Every entry is a maximum, so patches combine in any order. */
#ifndef RD_STEP_SURVEY_H
#define RD_STEP_SURVEY_H

enum {
    RD_SURVEY_BAD /* minus the dof */,
    RD_SURVEY_STIFFNESS,
    RD_SURVEY_SPEED,
    RD_SURVEY_DEPTH,
    RD_SURVEY_FIXED
};

/* Then come ranges: each variable's (for water the wet level's, not the depth's), and each flux component's.
 */
enum { RD_SURVEY_HIGH, RD_SURVEY_MINUS_LOW };

static inline int rd_survey_entry(int variable, int which)
{
    return RD_SURVEY_FIXED + 2 * variable + which;
}

static inline int rd_survey_flux_entry(int n_vars, int dim, int variable, int d)
{
    return rd_survey_entry(n_vars + variable * dim + d, RD_SURVEY_HIGH);
}

#endif
