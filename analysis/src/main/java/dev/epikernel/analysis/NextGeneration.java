package dev.epikernel.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * The next-generation matrix K = F V⁻¹ (van den Driessche and Watmough, Math. Biosci. 180, 2002).
 * Entry (i, j) of each matrix is the effect of type j on type i. Immutable.
 */
public final class NextGeneration {
  /** A group of types that infect each other, with the reproduction number that it has alone. */
  public record Part(List<String> types, double reproductionNumber) {}

  private final List<String> types;
  private final RealMatrix f;
  private final RealMatrix v;

  /** Why F - V cannot be split into F and V, if it cannot. */
  private final Optional<String> unsplit;

  NextGeneration(List<String> types, double[][] f, double[][] v, Optional<String> unsplit) {
    this.unsplit = unsplit;
    this.types = types;
    this.f = MatrixUtils.createRealMatrix(f);
    this.v = MatrixUtils.createRealMatrix(v);
  }

  /** The infected compartments, in the order of rows and columns. */
  public List<String> types() {
    return types;
  }

  /** The rates of new infection. */
  public double[][] f() {
    checkSplit();
    return f.getData();
  }

  /** The rates of leaving and of moving between types. */
  public double[][] v() {
    checkSplit();
    return v.getData();
  }

  /** The expected new infections of each type that one of each type causes. */
  public double[][] matrix() {
    LUDecomposition lu = new LUDecomposition(v, Math.max(1e-300, 1e-14 * Matrices.largest(v())));
    if (!lu.getSolver().isNonSingular()) {
      throw new UndefinedException(
          "some of the infected never stop being infected, so V has no inverse");
    }
    double[][] k = f.multiply(lu.getSolver().getInverse()).getData();
    // Rounding must not join parts that are separate.
    double[] largest =
        Stream.of(k).mapToDouble(row -> DoubleStream.of(row).max().orElseThrow()).toArray();
    IntStream.range(0, k.length)
        .forEach(
            i -> Arrays.setAll(k[i], j -> Math.abs(k[i][j]) < 1e-15 * largest[i] ? 0 : k[i][j]));
    return k;
  }

  /** The spectral radius of the matrix. */
  public double reproductionNumber() {
    return Matrices.dominant(matrix());
  }

  /** The matrix's irreducible parts that reproduce at all. The largest number is the whole's. */
  public List<Part> parts() {
    double[][] k = matrix();
    return Matrices.blocks(k).stream()
        .map(
            block ->
                new Part(
                    IntStream.of(block).mapToObj(types::get).toList(),
                    Matrices.dominant(Matrices.restrict(k, block))))
        .filter(part -> part.reproductionNumber() > 0)
        .toList();
  }

  /** The rate of exponential growth: the dominant eigenvalue of F - V. */
  public double growthRate() {
    return Matrices.dominant(f.subtract(v).getData());
  }

  private void checkSplit() {
    if (unsplit.isPresent()) {
      throw new UndefinedException(unsplit.get());
    }
  }

  /** The largest rate in F or V, beside which a growth rate may be rounding. */
  double pace() {
    return Math.max(Matrices.largest(f.getData()), Matrices.largest(v.getData()));
  }
}
