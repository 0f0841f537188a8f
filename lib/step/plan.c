#include "step/plan.h"

#include <math.h>

static void lobatto_nodes(int count, double *nodes)
{
    const double inner = count == 5 ? sqrt(3.0 / 7) : count == 4 ? sqrt(0.2) : 0;
    for (int r = 0; r < count; r++)
        nodes[r] = r == 0               ? 0
                   : r == count - 1     ? 1
                   : 2 * r == count - 1 ? 0.5
                                        : 0.5 + (2 * r < count ? -inner : inner) / 2;
}

/* The integral from 0 to `end` of the Lagrange polynomial of node r; three Gauss points are exact. */
static double theta(int count, const double *nodes, int r, double end)
{
    double sum = 0;
    for (int q = -1; q <= 1; q++) {
        double value = q ? 5.0 / 18 : 4.0 / 9;
        for (int k = 0; k < count; k++)
            if (k != r)
                value *= (end * (0.5 + q * sqrt(0.15)) - nodes[k]) / (nodes[r] - nodes[k]);
        sum += value;
    }
    return end * sum;
}

static void add_term(rd_sum *sum, int rate, double weight)
{
    int k = 0;
    while (k < sum->count && sum->rates[k] != rate)
        k++;
    sum->count += k == sum->count;
    sum->rates[k] = rate;
    sum->weights[k] += weight;
}

/* The update takes each rate from the last stage that wrote it. */
static void weigh_stages(rd_plan *plan)
{
    for (int k = 0; k < plan->update.count; k++) {
        int s = plan->n_stages - 1;
        while (plan->stages[s].rate != plan->update.rates[k])
            s--;
        plan->stages[s].weight = plan->update.weights[k];
    }
    for (int s = 0; s < plan->n_stages; s++)
        if (plan->stages[s].rate >= plan->n_rates)
            plan->n_rates = plan->stages[s].rate + 1;
}

void rd_plan_sweeps(int order, bool exact_mass, rd_plan *plan)
{
    const int count = (order + 1) / 2 + 1;
    double nodes[RD_MAX_NODES];
    int latest[RD_MAX_NODES] = {0};
    lobatto_nodes(count, nodes);
    *plan = (rd_plan){.n_stages = 1, .stages = {{.guess = -1}}};
    for (int sweep = 1; sweep < order; sweep++) {
        rd_plan_stage *first = plan->stages + plan->n_stages;
        for (int r = exact_mass; r < count; r++) {
            rd_plan_stage *stage = &plan->stages[plan->n_stages++];
            *stage = (rd_plan_stage){.time = nodes[r], .guess = latest[r], .rate = sweep % 2 * count + r};
            for (int k = 0; k < count && r > 0; k++)
                add_term(&stage->state, latest[k], theta(count, nodes, k, nodes[r]));
        }
        for (int r = exact_mass; r < count; r++)
            latest[r] = first[r - exact_mass].rate;
    }
    for (int k = 0; k < count; k++)
        add_term(&plan->update, latest[k], order == 1 ? 0.5 : theta(count, nodes, k, 1));
    weigh_stages(plan);
}

/* Each stage starts from the one before: Euler, the midpoint rule, Heun's third order, Kutta's fourth. */
void rd_plan_shortest(int order, rd_plan *plan)
{
    static const double times[4][4] = {{0}, {0, 0.5}, {0, 1.0 / 3, 2.0 / 3}, {0, 0.5, 0.5, 1}};
    static const double weights[4][4] = {{1}, {0, 1}, {0.25, 0, 0.75}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}};
    if (order > 4) {
        rd_plan_sweeps(order, true, plan);
        return;
    }
    *plan = (rd_plan){.n_stages = order};
    for (int s = 0, rate = -1; s < order; s++) {
        plan->stages[s] = (rd_plan_stage){.time = times[order - 1][s], .guess = rate, .rate = rate};
        if (s > 0)
            add_term(&plan->stages[s].state, rate, times[order - 1][s]);
        if (s == 0 || weights[order - 1][s - 1] != 0) /* otherwise the rate before is no longer needed */
            plan->stages[s].rate = ++rate;
        if (weights[order - 1][s] != 0)
            add_term(&plan->update, rate, weights[order - 1][s]);
    }
    weigh_stages(plan);
}
