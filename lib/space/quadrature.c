#include "space/quadrature.h"

#include "mesh/mesh.h"

#include <math.h>
#include <string.h>

enum { MAX_LINE_POINTS = RD_MAX_QUADRATURE_DEGREE / 2 + 1, MAX_SYMMETRIC_POINTS = 35 };

/* The permutations of one barycentric point. The digits of `pattern` say how often each distinct
 * coordinate repeats; the last coordinate follows from the others. */
typedef struct {
    int dim, degree, pattern;
    double weight; /* of the whole orbit */
    double values[2];
} orbit;

/* Positive interior rules, solved from their moment equations in extended precision: 1, 3, 6, 7, 12, 15
 * and 16 points on the triangle; 1, 4, 8, 14, 24 and 35 on the tetrahedron. */
static const orbit orbits[] = {
    {2, 1, 3, 1.0, {0.0}},
    {2, 2, 21, 1.0, {0.16666666666666666}},
    {2, 4, 21, 0.3298552309659656, {0.09157621350977074}},
    {2, 4, 21, 0.6701447690340344, {0.4459484909159649}},
    {2, 5, 3, 0.225, {0.0}},
    {2, 5, 21, 0.3971824583655185, {0.4701420641051151}},
    {2, 5, 21, 0.37781754163448145, {0.10128650732345634}},
    {2, 6, 21, 0.15253471911062044, {0.06308901449150223}},
    {2, 6, 21, 0.3503588271791381, {0.24928674517091043}},
    {2, 6, 111, 0.4971064537102414, {0.053145049844816945, 0.3103524510337844}},
    {2, 7, 21, 0.3761808223479092, {0.24325913983560754}},
    {2, 7, 111, 0.16598114760884056, {0.8676425388119307, 0.045720829846320324}},
    {2, 7, 111, 0.45783803004325024, {0.050714384307207046, 0.630641425845256}},
    {2, 8, 3, 0.14431560767778717, {0.0}},
    {2, 8, 21, 0.28527490280185386, {0.4592925882927232}},
    {2, 8, 21, 0.30965211160415473, {0.1705693077517602}},
    {2, 8, 21, 0.09737549286959424, {0.05054722831703098}},
    {2, 8, 111, 0.16338188504660997, {0.008394777409957605, 0.2631128296346381}},
    {3, 1, 4, 1.0, {0.0}},
    {3, 2, 31, 1.0, {0.1381966011250105}},
    {3, 3, 31, 0.5, {0.3288616499302029}},
    {3, 3, 31, 0.5, {0.11295679451251103}},
    {3, 5, 31, 0.4507517028720634, {0.3108859192633006}},
    {3, 5, 31, 0.2939721724654478, {0.09273525031089122}},
    {3, 5, 22, 0.2552761246624888, {0.45449629587435036}},
    {3, 6, 31, 0.15969100103266998, {0.21460287125915203}},
    {3, 6, 31, 0.2214287261746189, {0.3223378901422755}},
    {3, 6, 31, 0.04030884422128257, {0.04067395853461135}},
    {3, 6, 211, 0.5785714285714286, {0.06366100187501753, 0.2696723314583158}},
    {3, 7, 4, 0.09548528946413085, {0.0}},
    {3, 7, 31, 0.1693183248398681, {0.3157011497782028}},
    {3, 7, 22, 0.19138156699714548, {0.05048982259839637}},
    {3, 7, 211, 0.44648556874001544, {0.18883383102600104, 0.047160700360997884}},
    {3, 7, 211, 0.0973292499588401, {0.021265472541483244, 0.8108302410985485}},
};
enum { N_ORBITS = sizeof orbits / sizeof *orbits };

static rd_status allocate_rule(int dim, int n_points, rd_quadrature *rule)
{
    RD_ALLOCATE(rule->points, n_points * (dim + 2));
    rule->weights = rule->points + n_points * (dim + 1);
    rule->n_points = n_points;
    return RD_OK;
}

/* Writes the orbit's points and returns their number. */
static int expand_orbit(const orbit *o, double *points)
{
    double values[3], rest = 1;
    int n_values = 0, n_points = 0, n_words = 1;
    for (int place = 100; place > 0; place /= 10) {
        const int repeats = o->pattern / place % 10;
        if (repeats == 0)
            continue;
        values[n_values] = place == 1 ? rest / repeats : o->values[n_values];
        rest -= repeats * values[n_values++];
    }
    for (int j = 0; j <= o->dim; j++)
        n_words *= n_values;

    /* Keep the ways to give a value to each coordinate that spell the pattern. */
    for (int word = 0; word < n_words; word++) {
        double point[RD_MAX_DIM + 1];
        int pattern = 0;
        for (int j = 0, digits = word; j <= o->dim; j++, digits /= n_values) {
            point[j] = values[n_values - 1 - digits % n_values];
            pattern += (const int[]){1, 10, 100}[digits % n_values];
        }
        if (pattern == o->pattern)
            memcpy(points + n_points++ * (o->dim + 1), point, (o->dim + 1) * sizeof *point);
    }
    return n_points;
}

static rd_status symmetric_rule(const orbit *first, rd_quadrature *rule)
{
    const int dim = first->dim;
    double points[MAX_SYMMETRIC_POINTS * (RD_MAX_DIM + 1)], weights[MAX_SYMMETRIC_POINTS];
    int n = 0;
    for (const orbit *o = first; o < orbits + N_ORBITS && o->dim == dim && o->degree == first->degree; o++) {
        const int count = expand_orbit(o, points + n * (dim + 1));
        for (int q = 0; q < count; q++)
            weights[n++] = o->weight / count;
    }
    RD_TRY(allocate_rule(dim, n, rule));
    memcpy(rule->points, points, n * (dim + 1) * sizeof *points);
    memcpy(rule->weights, weights, n * sizeof *weights);
    return RD_OK;
}

/* Runs the recurrence of the polynomials orthonormal for (1 - x)^alpha on [-1, 1]. Returns how many roots
 * of the nth lie above x (a Sturm count), and the Gauss weight that x has if it is a root. */
static int roots_above(int n, int alpha, long double x, double *weight)
{
    long double previous = 0, current = 1, link = 0, squares = 0;
    int changes = 0;
    for (int k = 0; k < n; k++) {
        const long double s = 2 * k + alpha;
        const long double centre = alpha == 0 ? 0 : -alpha * alpha / (s * (s + 2));
        const long double next_link = 2 * (k + 1) * (k + 1 + alpha) / ((s + 2) * sqrtl((s + 1) * (s + 3)));
        const long double next = ((x - centre) * current - link * previous) / next_link;
        squares += current * current;
        changes += (next < 0) != (current < 0);
        previous = current, current = next, link = next_link;
    }
    *weight = (double)(1 / squares);
    return changes;
}

typedef struct {
    double share[MAX_LINE_POINTS], rest[MAX_LINE_POINTS]; /* x in (0, 1), and 1 - x */
    double weights[MAX_LINE_POINTS];
} line_rule;

static void gauss_jacobi(int n, int alpha, line_rule *line)
{
    for (int i = 0; i < n; i++) {
        long double low = -1, high = 1;
        for (int halving = 0; halving < 64; halving++) {
            const long double middle = (low + high) / 2;
            *(roots_above(n, alpha, middle, &line->weights[i]) >= n - i ? &low : &high) = middle;
        }
        line->share[i] = (double)((1 + low) / 2);
        line->rest[i] = (double)((1 - low) / 2);
    }
    /* Gauss-Legendre is symmetric: make it so to the last bit. */
    for (int i = 0; alpha == 0 && i < n; i++) {
        line->rest[i] = line->share[n - 1 - i];
        line->weights[i] = line->weights[n - 1 - i];
    }
}

/* Each coordinate takes its share of what the earlier ones left. */
static rd_status collapsed_rule(int dim, int degree, rd_quadrature *rule)
{
    const int n = degree / 2 + 1;
    line_rule lines[RD_MAX_DIM] = {0};
    int n_points = 1;
    for (int d = 0; d < dim; d++) {
        gauss_jacobi(n, dim - 1 - d, &lines[d]);
        n_points *= n;
    }
    RD_TRY(allocate_rule(dim, n_points, rule));
    for (int q = 0; q < n_points; q++) {
        double *point = rule->points + q * (dim + 1);
        point[0] = rule->weights[q] = 1;
        for (int d = 0, digits = q; d < dim; d++, digits /= n) {
            point[d + 1] = point[0] * lines[d].share[digits % n];
            point[0] *= lines[d].rest[digits % n];
            rule->weights[q] *= lines[d].weights[digits % n];
        }
    }
    return RD_OK;
}

rd_status rd_quadrature_create(int dim, int degree, rd_quadrature *rule)
{
    *rule = (rd_quadrature){0};
    RD_REQUIRE(dim >= 0 && dim <= RD_MAX_DIM && degree >= 0 && degree <= RD_MAX_QUADRATURE_DEGREE,
               "no quadrature of degree %d in dimension %d", degree, dim);
    for (int i = 0; i < N_ORBITS; i++)
        if (orbits[i].dim == dim && orbits[i].degree >= degree)
            return symmetric_rule(&orbits[i], rule);
    return collapsed_rule(dim, degree, rule);
}

void rd_quadrature_free(rd_quadrature *rule)
{
    rd_free(rule->points); /* the weights share its block */
    *rule = (rd_quadrature){0};
}
