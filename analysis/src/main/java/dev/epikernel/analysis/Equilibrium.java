package dev.epikernel.analysis;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A state at which the differential equations rest.
 *
 * @param endemic whether anyone is infected
 * @param state the size of each compartment; one that only counts events has its initial size
 * @param eigenvalues the Jacobian's, with conserved totals taken out, by decreasing real part
 * @param stable whether disturbances die away. At a disease-free state, eigenvalues of 0 that only
 *     lead to neighbouring disease-free states do not count against it.
 */
public record Equilibrium(
    boolean endemic, Map<String, Double> state, List<Eigenvalue> eigenvalues, boolean stable) {
  /** Beyond this degree the coefficients, as doubles, no longer determine the roots. */
  private static final int HIGHEST_DEGREE = 30;

  /** Copies the state and the eigenvalues. */
  public Equilibrium {
    state = Collections.unmodifiableMap(new LinkedHashMap<>(state));
    eigenvalues = List.copyOf(eigenvalues);
  }

  /** Whether the eigenvalues decide stability. If not, {@link #stable} is no verdict. */
  public boolean isDecided() {
    return !eigenvalues.isEmpty()
        && (stable || eigenvalues.stream().anyMatch(value -> value.real() > 0));
  }

  /** The coefficients of the characteristic polynomial, from the leading 1 down to the constant. */
  public double[] characteristicPolynomial() {
    if (eigenvalues.size() > HIGHEST_DEGREE) {
      throw new UndefinedException(
          "a polynomial of degree above "
              + HIGHEST_DEGREE
              + " is too ill-conditioned to be of use");
    }
    double[] coefficients = new double[eigenvalues.size() + 1];
    coefficients[0] = 1;
    for (Eigenvalue root : eigenvalues) {
      // A complex pair is one real quadratic factor.
      double linear = root.imaginary() == 0 ? -root.real() : -2 * root.real();
      double constant =
          root.imaginary() == 0
              ? 0
              : root.real() * root.real() + root.imaginary() * root.imaginary();
      for (int i = coefficients.length - 1; i > 0 && root.imaginary() >= 0; i--) {
        coefficients[i] +=
            linear * coefficients[i - 1] + (i > 1 ? constant * coefficients[i - 2] : 0);
      }
    }
    return coefficients;
  }

  /**
   * Whether the first column of the polynomial's Routh array is positive: all roots lie to the
   * left.
   */
  public boolean satisfiesRouthHurwitz() {
    double[] rows = characteristicPolynomial();
    for (int k = 1; k < rows.length; k++) {
      if (!(rows[k] > 0)) {
        return false;
      }
      for (int i = k + 1; i + 1 < rows.length; i += 2) {
        rows[i] -= rows[k - 1] / rows[k] * rows[i + 1];
      }
    }
    return true;
  }
}
