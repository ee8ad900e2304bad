// The workloads of docs/performance.md, each written by hand for its one model, in C.
// It is the baseline that speed ratios are quoted against. Usage: yardstick WORKLOAD
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint64_t g[4] = {0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB, 0x2545F4914F6CDD1D};

static inline uint64_t rotl(uint64_t x, int k) { return x << k | x >> (64 - k); }

// xoshiro256++, mapped to (0, 1).
static inline double uniform(void) {
  uint64_t out = rotl(g[0] + g[3], 23) + g[0], t = g[1] << 17;
  g[2] ^= g[0], g[3] ^= g[1], g[1] ^= g[2], g[0] ^= g[3], g[2] ^= t, g[3] = rotl(g[3], 45);
  return ((int64_t)(out >> 12) + 0.5) * 0x1p-52;
}

static inline double exponential(void) { return -log(uniform()); }

static double sir(void) {
  double s = 999, i = 1, t = 0;
  while (i > 0) {
    double infection = 0.3 / 1000 * s * i, total = infection + 0.1 * i;
    if ((t += exponential() / total) > 400) break;
    double infected = uniform() * total < infection;
    s -= infected, i += 2 * infected - 1;
  }
  return 1000 - s - i;
}

static double seiqr(void) {
  enum { S, E, I, Q, R, OUT };
  static const int from[] = {OUT, S, S, E, E, E, E, I, I, I, Q, Q, R};
  static const int to[] = {S, E, OUT, I, Q, R, OUT, Q, R, OUT, R, OUT, OUT};
  double x[] = {9700, 100, 50, 40, 110, 0}, t = 0;
  for (;;) {
    double a[] = {0.3, 0.0335 / 1e4 * x[S] * x[I], 3e-5 * x[S], 0.02 * x[E], 0.02 * x[E], 0.004 * x[E], 3e-5 * x[E],
                  0.005 * x[I], 0.002 * x[I], 3.035e-5 * x[I], 0.0015 * x[Q], 3.035e-5 * x[Q], 3e-5 * x[R]};
    for (int j = 1; j < 13; j++) a[j] += a[j - 1];
    if ((t += exponential() / a[12]) > 2000) return x[R];
    double v = uniform() * a[12];
    int j = 0;
    for (int k = 0; k < 12; k++) j += a[k] <= v;
    x[from[j]]--, x[to[j]]++;
  }
}

// ln k! minus its Stirling approximation.
static double stirling_error(double k) {
  if (k < 10) return lgamma(k + 1) - (k + 0.5) * log(k + 1) + (k + 1) - 0.9189385332046727;
  double r = 1 / (k + 1);
  return (1. / 12 - (1. / 360 - r * r / 1260) * r * r) * r;
}

// Inversion below a mean of 10, transformed rejection (Hoermann 1993) above. Needs p <= 0.5.
static double binomial(double n, double p) {
  if (n == 0 || p == 0) return 0;
  double odds = p / (1 - p);
  if (n * p < 10) {
    double mass = exp(n * log1p(-p)), u = uniform(), k = 0;
    for (; u > mass && k < n; k++) u -= mass, mass *= odds * (n - k) / (k + 1);
    return k;
  }
  double sd = sqrt(n * p * (1 - p)), b = 1.15 + 2.53 * sd, a = -0.0873 + 0.0248 * b + 0.01 * p;
  for (;;) {
    double u = uniform() - 0.5, v = uniform(), edge = 0.5 - fabs(u);
    double k = floor((2 * a / edge + b) * u + n * p + 0.5);
    if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    if (k < 0 || k > n) continue;
    double m = floor((n + 1) * p);
    double bound = (m + 0.5) * log((m + 1) / (odds * (n - m + 1))) + (n + 1) * log((n - m + 1) / (n - k + 1)) +
                   (k + 0.5) * log(odds * (n - k + 1) / (k + 1)) + stirling_error(m) + stirling_error(n - m) -
                   stirling_error(k) - stirling_error(n - k);
    if (log(v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b)) <= bound) return k;
  }
}

static double seir_leap(void) {
  double s = 999900, e = 0, i = 100, r = 0, leave = -expm1(-0.2 * 0.25);
  for (int step = 0; step < 800; step++) {
    double se = binomial(s, -expm1(-0.5 * 0.25 / 1e6 * i)), ei = binomial(e, leave), ir = binomial(i, leave);
    s -= se, e += se - ei, i += ei - ir, r += ir;
  }
  return r;
}

// SEIR in 16 age groups. contact[b][a] is the force of infection on one of group a from one of group b.
enum { AGES = 16 };
static double contact[AGES][AGES];

static void mix(double group_size) {
  for (int a = 0; a < AGES; a++)
    for (int b = 0; b < AGES; b++) contact[b][a] = 0.025 * (0.4 + 3. / (1 + abs(a - b))) / group_size;
}

// The direct method, with the forces of infection kept up to date and the kind of event chosen first.
static double ages(void) {
  double x[3][AGES], force[AGES] = {0}, exposed = 0, infectious = 2 * AGES, recovered = 0;
  mix(1000);
  for (int b = 0; b < AGES; b++) {
    x[0][b] = 998, x[1][b] = 0, x[2][b] = 2;
    for (int a = 0; a < AGES; a++) force[a] += 2 * contact[b][a];
  }
  for (double t = 0; exposed + infectious > 0;) {
    double rate[AGES], infection = 0;
    for (int a = 0; a < AGES; a++) infection += rate[a] = x[0][a] * force[a];
    double onset = infection + 0.2 * exposed, total = onset + 0.2 * infectious;
    if ((t += exponential() / total) > 200) break;
    double v = uniform() * total, sum = 0;
    int kind = (v >= infection) + (v >= onset), b = 0;
    const double *weight = kind ? x[kind] : rate;
    if (kind) v = (v - (kind == 1 ? infection : onset)) / 0.2;
    for (int a = 0; a < AGES - 1; a++) b += (sum += weight[a]) <= v;
    x[kind][b]--;
    if (kind < 2) x[kind + 1][b]++;
    double change = (kind == 1) - (kind == 2);
    exposed += (kind == 0) - (kind == 1), infectious += change, recovered += kind == 2;
    for (int a = 0; a < AGES; a++) force[a] += change * contact[b][a];
  }
  return recovered;
}

static double ages_leap(void) {
  double s[AGES], e[AGES], i[AGES], r = 0, leave = -expm1(-0.2 * 0.25);
  mix(62500);
  for (int a = 0; a < AGES; a++) s[a] = 62490, e[a] = 0, i[a] = 10;
  for (int step = 0; step < 800; step++) {
    double force[AGES] = {0};
    for (int b = 0; b < AGES; b++)
      for (int a = 0; a < AGES; a++) force[a] += contact[b][a] * i[b];
    for (int a = 0; a < AGES; a++) {
      double se = binomial(s[a], -expm1(-0.25 * force[a])), ei = binomial(e[a], leave), ir = binomial(i[a], leave);
      s[a] -= se, e[a] += se - ei, i[a] += ei - ir, r += ir;
    }
  }
  return r;
}

// Two vectors of systems at once, the whole step in registers: close to what the processor can do.
#if defined __AVX512F__
enum { WIDTH = 8 };
#elif defined __AVX__
enum { WIDTH = 4 };
#else
enum { WIDTH = 2 };
#endif
typedef double lanes __attribute__((vector_size(8 * WIDTH)));

static inline void sleiqr_slope(const lanes *x, lanes beta, lanes *d) {
  const double mu = .0125, eta = .2, delta = .8, xi = .192, eps = .5, th1 = .084, th2 = .0039798, a1 = .099087, a2 = .11624;
  lanes infection = beta * x[0] * x[3];
  d[0] = mu + xi * x[2] + delta * x[1] - infection - (eta + mu) * x[0];
  d[1] = eta * x[0] - (mu + delta) * x[1];
  d[2] = infection - (mu + eps + th2 + xi) * x[2];
  d[3] = eps * x[2] - (mu + a1 + th1) * x[3];
  d[4] = th1 * x[3] + th2 * x[2] - (mu + a2) * x[4];
  d[5] = a1 * x[3] + a2 * x[4] - mu * x[5];
}

static inline void sleiqr_step(lanes *x, lanes beta) {
  const double h = 0.1, advance[] = {h / 2, h / 2, h, 0}, weight[] = {h / 6, h / 3, h / 3, h / 6};
  lanes y[6], sum[6], d[6];
  for (int c = 0; c < 6; c++) y[c] = sum[c] = x[c];
  for (int stage = 0; stage < 4; stage++) {
    sleiqr_slope(y, beta, d);
    for (int c = 0; c < 6; c++) sum[c] += weight[stage] * d[c], y[c] = x[c] + advance[stage] * d[c];
  }
  for (int c = 0; c < 6; c++) x[c] = sum[c];
}

static double sleiqr_sweep(void) {
  static const double start[] = {.4, 0, .2, .3, .07, .03};
  static volatile double lowest_beta = 0.5;
  double total = 0;
  for (int first = 0; first < 4096; first += 2 * WIDTH) {
    lanes x[2][6], beta[2];
    for (int l = 0; l < 2 * WIDTH; l++) {
      beta[l / WIDTH][l % WIDTH] = lowest_beta + (first + l) / 4095.;
      for (int c = 0; c < 6; c++) x[l / WIDTH][c][l % WIDTH] = start[c];
    }
    for (int step = 0; step < 1000; step++)
      for (int v = 0; v < 2; v++) sleiqr_step(x[v], beta[v]);
    for (int l = 0; l < 2 * WIDTH; l++) total += x[l / WIDTH][5][l % WIDTH];
  }
  return total / 4096;
}

// Direct method over a binary tree of partial sums, one leaf a patch.
enum { PATCHES = 1000, LEAVES = 1024 };
static double ring_s[PATCHES], ring_i[PATCHES], tree[2 * LEAVES];

static inline int around(int k) { return (k + PATCHES) % PATCHES; }

static inline double ring_infection(int k) {
  return ring_s[k] * (0.28 * ring_i[k] + 0.01 * (ring_i[around(k - 1)] + ring_i[around(k + 1)])) * 1e-3;
}

static inline void ring_refresh(int k) {
  double sum = tree[LEAVES + k] = ring_infection(k) + 0.1 * ring_i[k];
  for (int node = LEAVES + k; node > 1; node /= 2) tree[node / 2] = sum += tree[node ^ 1];
}

static double ring(void) {
  for (int k = 0; k < PATCHES; k++) ring_s[k] = 995, ring_i[k] = 5;
  for (int k = 0; k < PATCHES; k++) ring_refresh(k);
  double recovered = 0;
  for (double t = 0; tree[1] > 0 && (t += exponential() / tree[1]) <= 200;) {
    double v = uniform() * tree[1];
    int node = 1;
    while (node < LEAVES) {
      int right = v >= tree[2 * node];
      v -= right * tree[2 * node], node = 2 * node + right;
    }
    int k = node - LEAVES;
    if (k >= PATCHES || ring_i[k] + ring_infection(k) == 0) continue;
    double infected = v < ring_infection(k);
    ring_s[k] -= infected, ring_i[k] += 2 * infected - 1, recovered += 1 - infected;
    for (int d = -1; d <= 1; d++) ring_refresh(around(k + d));
  }
  return recovered / PATCHES;
}

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec + now.tv_nsec * 1e-9;
}

int main(int argc, char **argv) {
  static const struct { const char *name; double (*run)(void); int replicates; } workloads[] = {
      {"sir", sir, 1}, {"seiqr", seiqr, 1}, {"seir-leap", seir_leap, 1}, {"sleiqr-sweep", sleiqr_sweep, 4096}, {"ring", ring, 1},
      {"ages", ages, 1}, {"ages-leap", ages_leap, 1}};
  for (int w = 0; argc == 2 && w < (int)(sizeof workloads / sizeof *workloads); w++) {
    if (strcmp(argv[1], workloads[w].name)) continue;
    double best = INFINITY, sum = 0, runs = 0;
    for (int round = 0; round < 4; round++) {
      double start = seconds(), elapsed, n = 0;
      do sum += workloads[w].run(), n++; while ((elapsed = seconds() - start) < 0.4);
      best = fmin(best, elapsed / n / workloads[w].replicates), runs += n;
    }
    printf("%s %.0f ns/replicate, mean final R %.10g\n", argv[1], best * 1e9, sum / runs);
    return 0;
  }
  fputs("usage: yardstick sir|seiqr|seir-leap|sleiqr-sweep|ring|ages|ages-leap\n", stderr);
  return 2;
}
