package dev.epikernel.internal.sampling;

/**
 * The binomial or Poisson quantile, by adding up probabilities. They are built outwards from the
 * mode by their ratios and normalised by their sum, so no factorial or logarithm is needed. It
 * takes time in proportion to the standard deviation.
 */
final class ExactQuantile {
  /** A probability, relative to the mode's, that no uniform of 52 bits can tell from 0. */
  private static final double NEGLIGIBLE = 1e-26;

  private ExactQuantile() {}

  /** The least k with P(X <= k) >= u. A {@code chance} of 0 stands for the Poisson limit. */
  static double of(double u, double trials, double chance, double mean) {
    double mode = Math.floor(mean);
    double total = 1;
    double low = mode;
    double lowWeight = 1;
    for (; low > 0 && lowWeight > NEGLIGIBLE; low--) {
      lowWeight *= low / gain(low - 1, trials, chance, mean);
      total += lowWeight;
    }
    double high = mode;
    double highWeight = 1;
    for (; high < trials && highWeight > NEGLIGIBLE; high++) {
      highWeight *= gain(high, trials, chance, mean) / (high + 1);
      total += highWeight;
    }
    // From the nearer tail, where the small probabilities keep their digits.
    if (u <= 0.5) {
      for (double below = lowWeight; below < u * total; low++) {
        lowWeight *= gain(low, trials, chance, mean) / (low + 1);
        below += lowWeight;
      }
      return low;
    }
    for (double above = highWeight; above <= (1 - u) * total; high--) {
      highWeight *= high / gain(high - 1, trials, chance, mean);
      above += highWeight;
    }
    return high;
  }

  /** (k + 1) P(k + 1) / P(k). */
  private static double gain(double k, double trials, double chance, double mean) {
    return chance == 0 ? mean : (trials - k) * (chance / (1 - chance));
  }
}
