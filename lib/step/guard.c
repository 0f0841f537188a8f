/* Depth that is never negative, without clipping: a dof that gave more water than it had takes the excess
 * back from those it gave it to, in proportion, with the momentum that went along. The ledger is amended to
 * match.
 *
 * Receivers may then be overdrawn in turn, so this goes in rounds. Every round first fixes all shares and
 * then applies them, which makes the result independent of the order of the dofs. */
#include "scheme/boundary.h"
#include "space/halo.h"
#include "step/engine.h"

#include <math.h>

enum { MOST_ROUNDS = 1000, EXACT_VISITS = 3, LISTED = 0x80, QUEUED = 0x40, VISITS = 0x3f };

typedef struct {
    rd_engine *engine;
    rd_operator *op;
    rd_suspects *lists;
    int32_t n_listed;    /* lists->dofs: every dof that needs its speed looked at */
    int32_t n_following; /* those that may be overdrawn after this round */
} guard;

static double capacity(const guard *g, int32_t dof)
{
    return 1 / (g->op->geometry.inverse_mass[dof] * rd_dt_at(g->engine, dof));
}

static void queue(guard *g, int32_t dof)
{
    uint8_t *visits = g->lists->visits + dof;
    if (!(*visits & LISTED)) {
        g->lists->dofs[g->n_listed++] = dof;
        g->op->idle[rd_layout_patch_of(&g->op->layout, g->op->layout.dof_start, dof)] = 0;
    }
    if (!(*visits & QUEUED))
        g->lists->following[g->n_following++] = dof;
    *visits |= LISTED | QUEUED;
}

/* A dof's entry for depth in a ledger, and the distance from one variable's to the next's. */
typedef struct {
    double *outflow;
    int64_t stride;
    int32_t dof;
} account;

static account in_cell(const rd_operator *op, int64_t cell, int64_t i)
{
    const int64_t nd = op->n_cell_dofs;
    return (account){op->ledger.cells + rd_blocked(cell, op->n_vars * nd) + i * RD_BLOCK, nd * RD_BLOCK,
                     op->space->cell_dofs[cell * nd + i]};
}

/* Function a on face f. The outflow is null where a continuous space has no flux of its own. */
static account on_face(const rd_operator *op, int64_t cell, int f, int64_t a)
{
    const int64_t nf = op->tables.face.n_dofs, n_rows = op->n_vars * nf;
    account found = {.dof = op->space->cell_dofs[cell * op->n_cell_dofs + op->tables.on_face[f][a]]};
    if (op->space->mesh->neighbours[cell * (op->dim + 1) + f] < 0) {
        found.outflow = op->ledger.boundary + rd_boundary_face_of(op, (int32_t)cell, f) * n_rows + a;
        found.stride = nf;
    } else if (op->ledger.faces) {
        found.outflow =
            op->ledger.faces + rd_blocked(cell, (op->dim + 1) * n_rows) + (f * n_rows + a) * RD_BLOCK;
        found.stride = nf * RD_BLOCK;
    }
    return found;
}

static account across_face(const rd_operator *op, int64_t cell, int f, int64_t a)
{
    const int64_t nf = op->tables.face.n_dofs;
    const int32_t dof = op->geometry.across[rd_blocked(cell, (op->dim + 1) * nf) + (f * nf + a) * RD_BLOCK];
    const int64_t neighbour = op->space->mesh->neighbours[cell * (op->dim + 1) + f];
    int match[RD_MAX_DIM + 1];
    rd_mesh_match_face(op->space->mesh, (int32_t)cell, f, match);
    int64_t b = 0;
    while (on_face(op, neighbour, match[f], b).dof != dof)
        b++;
    return on_face(op, neighbour, match[f], b);
}

static bool has_face_terms(const rd_operator *op, int64_t cell, int f)
{
    return op->ledger.faces || op->space->mesh->neighbours[cell * (op->dim + 1) + f] < 0;
}

static double drained(const guard *g, int32_t dof)
{
    const double *source = g->op->ledger.source;
    return source ? fmax(-source[(int64_t)dof * g->op->n_vars], 0) / g->op->geometry.inverse_mass[dof] : 0;
}

static double total_outflow(const guard *g, int32_t dof)
{
    const rd_operator *op = g->op;
    double sum = drained(g, dof);
    for (int32_t k = op->layout.around_start[dof]; k < op->layout.around_start[dof + 1]; k++) {
        const int cell = op->layout.around[k] / op->n_cell_dofs, i = op->layout.around[k] % op->n_cell_dofs;
        const double outflow = *in_cell(op, cell, i).outflow;
        sum += outflow > 0 ? outflow : 0;
        for (int f = 0; f <= op->dim; f++)
            for (int a = 0; has_face_terms(op, cell, f) && a < op->tables.face.n_dofs; a++)
                if (op->tables.on_face[f][a] == i)
                    /* NOLINTNEXTLINE(clang-analyzer-core.*): a face with terms has an account */
                    sum += fmax(*on_face(op, cell, f, a).outflow, 0);
    }
    return sum;
}

/* Books that `amount` less left through an account, and hands it to the dof. */
static void refund(guard *g, account to, double weight, const double *amount)
{
    const double scale = weight / capacity(g, to.dof);
    for (int64_t c = 0; c < g->op->n_vars; c++) {
        to.outflow[c * to.stride] -= weight * amount[c];
        g->engine->next[(int64_t)to.dof * g->op->n_vars + c] += scale * amount[c];
    }
    queue(g, to.dof);
}

/* Refunds a dof its share of an outflow, and adds that to `taken`. */
static void take_back(guard *g, account from, double *taken)
{
    const double *old = g->engine->u + (int64_t)from.dof * g->op->n_vars;
    /* NOLINTNEXTLINE(clang-analyzer-core.*): a face with terms has an account */
    double amount[3] = {g->lists->share[from.dof] * *from.outflow};
    if (!(amount[0] > 0))
        return;
    for (int c = 1; c < g->op->n_vars && old[0] > g->op->survey->dry; c++)
        amount[c] = amount[0] * old[c] / old[0];
    refund(g, from, 1, amount);
    for (int c = 0; c < g->op->n_vars; c++)
        taken[c] += amount[c];
}

static void amend_cell(guard *g, int32_t cell)
{
    const rd_operator *op = g->op;
    double taken[3] = {0}, inflows[RD_MAX_DOFS], received = 0;
    for (int i = 0; i < op->n_cell_dofs; i++) {
        const account own = in_cell(op, cell, i);
        inflows[i] = *own.outflow < 0 ? -*own.outflow : 0;
        received += inflows[i];
        take_back(g, own, taken);
    }
    /* What the receivers did not get went to a sink in the cell. */
    double given = taken[0];
    for (int i = 0; i < op->n_cell_dofs; i++)
        given += fmax(*in_cell(op, cell, i).outflow, 0);
    for (int i = 0; i < op->n_cell_dofs && taken[0] > 0; i++)
        if (inflows[i] > 0)
            refund(g, in_cell(op, cell, i),
                   -inflows[i] / (rd_source_in_cells(op) ? fmax(received, given) : received), taken);
    for (int f = 0; f <= op->dim; f++)
        for (int a = 0; has_face_terms(op, cell, f) && a < op->tables.face.n_dofs; a++) {
            double crossed[3] = {0};
            take_back(g, on_face(op, cell, f, a), crossed);
            if (crossed[0] > 0 && op->space->mesh->neighbours[(int64_t)cell * (op->dim + 1) + f] >= 0)
                refund(g, across_face(op, cell, f, a), -1, crossed);
        }
}

/* Just the excess at first. A dof that keeps coming back gives no more than it began with, which ends it. */
static void fix_share(guard *g, int32_t dof)
{
    const int64_t at = (int64_t)dof * g->op->n_vars;
    uint8_t *visits = g->lists->visits + dof;
    const double outflow = total_outflow(g, dof) / capacity(g, dof), deficit = -g->engine->next[at];
    const double excess =
        (*visits & VISITS) < EXACT_VISITS ? deficit : fmax(deficit, outflow - g->engine->u[at]);
    *visits += (*visits & VISITS) < VISITS;
    /* A few roundings more, so that the depth lands on zero or just above it. */
    g->lists->share[dof] = outflow > 0 ? fmin(excess / outflow + 1e-15, 1) : 0;
}

static void amend_drain(guard *g, int32_t dof)
{
    const double amount = g->lists->share[dof] * drained(g, dof);
    if (amount > 0) {
        g->op->ledger.source[(int64_t)dof * g->op->n_vars] += amount * g->op->geometry.inverse_mass[dof];
        g->engine->next[(int64_t)dof * g->op->n_vars] += amount / capacity(g, dof);
    }
}

/* Keeps the queued dofs that are overdrawn. One that has nothing left to take back is short by round-off. */
static int32_t pick_overdrawn(guard *g)
{
    int32_t count = 0;
    for (int32_t k = 0; k < g->n_following; k++) {
        const int32_t dof = g->lists->following[k];
        double *depth = g->engine->next + (int64_t)dof * g->op->n_vars;
        g->lists->visits[dof] &= (uint8_t)~QUEUED;
        if (!rd_owns_dof(g->op->space, dof))
            continue;
        if (*depth < 0 && (fix_share(g, dof), g->lists->share[dof] > 0))
            g->lists->current[count++] = dof;
        else if (*depth < 0 && *depth > -1e-6 * g->op->survey->dry - 1e-300)
            *depth = 0;
    }
    g->n_following = 0;
    return count;
}

/* Adds the ghosts whose owners found them overdrawn. False once no rank has any. */
static bool join_round(guard *g, int32_t *count)
{
    rd_halo *halo = g->op->space->halo;
    if (!halo || rd_greatest(halo->team, *count) == 0)
        return *count > 0;
    rd_update_ghosts(g->op->space, g->lists->share, 1);
    for (int32_t k = 0; k < halo->ghosts.start[halo->n_peers]; k++)
        if (g->lists->share[halo->ghosts.dofs[k]] > 0)
            g->lists->current[(*count)++] = halo->ghosts.dofs[k];
    return true;
}

static void run_round(guard *g, int32_t count)
{
    const rd_layout *layout = &g->op->layout;
    for (int clearing = 0; clearing < 2; clearing++)
        for (int32_t k = 0; k < count; k++) {
            const int32_t dof = g->lists->current[k];
            if (clearing)
                g->lists->share[dof] = 0;
            else
                amend_drain(g, dof), queue(g, dof);
            for (int32_t entry = layout->around_start[dof]; entry < layout->around_start[dof + 1]; entry++) {
                const int32_t cell = layout->around[entry] / g->op->n_cell_dofs;
                if (!clearing && !g->lists->marked[cell])
                    amend_cell(g, cell);
                g->lists->marked[cell] = !clearing;
            }
        }
}

bool rd_guard_depths(rd_engine *engine)
{
    guard g = {engine, engine->op, &engine->suspects, 0, 0};
    const rd_layout *layout = &g.op->layout;
    for (int32_t patch = 0; patch < layout->n_patches; patch++) /* packs the patches' lists in place */
        for (int32_t k = 0; k < g.lists->counts[patch]; k++) {
            const int32_t dof = g.lists->dofs[g.n_listed++] = g.lists->dofs[layout->dof_start[patch] + k];
            g.lists->visits[dof] = LISTED;
            if (engine->next[(int64_t)dof * g.op->n_vars] < 0)
                queue(&g, dof);
        }
    int rounds = 0;
    for (int32_t count = pick_overdrawn(&g); join_round(&g, &count); count = pick_overdrawn(&g)) {
        run_round(&g, count);
        if (++rounds == MOST_ROUNDS)
            break;
    }
    for (int32_t k = 0; k < g.n_listed; k++) {
        g.lists->visits[g.lists->dofs[k]] = 0;
        rd_calm_film(engine, g.lists->dofs[k]);
    }
    return rounds < MOST_ROUNDS;
}
