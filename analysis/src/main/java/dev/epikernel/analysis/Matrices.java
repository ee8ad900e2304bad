package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.SchurTransformer;

/** The linear algebra that the analyses share. */
final class Matrices {
  private Matrices() {}

  /** The sets of indices on which a matrix is irreducible. */
  static List<int[]> blocks(double[][] matrix) {
    int n = matrix.length;
    List<int[]> blocks =
        StrongComponents.of(
            IntStream.rangeClosed(0, n).map(row -> row * n).toArray(),
            edge -> matrix[edge / n][edge % n] != 0 ? edge % n : -1);
    blocks.forEach(Arrays::sort);
    blocks.sort(Comparator.comparingInt(block -> block[0]));
    return blocks;
  }

  static double[][] restrict(double[][] matrix, int[] indices) {
    return IntStream.of(indices)
        .mapToObj(row -> IntStream.of(indices).mapToDouble(column -> matrix[row][column]).toArray())
        .toArray(double[][]::new);
  }

  /**
   * By decreasing real part. Taking blocks one by one keeps repeated eigenvalues, as of stages,
   * exact.
   */
  static List<Eigenvalue> eigenvalues(double[][] matrix) {
    if (!isFinite(matrix)) {
      throw new UndefinedException("a rate has no finite derivative at that state");
    }
    List<Eigenvalue> values = new ArrayList<>();
    for (int[] block : blocks(matrix)) {
      double[][] t =
          block.length == 1 ? restrict(matrix, block) : schurForm(restrict(matrix, block));
      int i = 0;
      while (i < t.length) {
        if (i + 1 == t.length
            || Math.abs(t[i + 1][i]) <= 1e-15 * (Math.abs(t[i][i]) + Math.abs(t[i + 1][i + 1]))) {
          values.add(new Eigenvalue(t[i][i], 0));
          i++;
          continue;
        }
        double middle = (t[i][i] + t[i + 1][i + 1]) / 2;
        double discriminant = Math.pow(t[i][i] - middle, 2) + t[i + 1][i] * t[i][i + 1];
        for (double root :
            new double[] {Math.sqrt(Math.abs(discriminant)), -Math.sqrt(Math.abs(discriminant))}) {
          values.add(
              discriminant < 0 ? new Eigenvalue(middle, root) : new Eigenvalue(middle + root, 0));
        }
        i += 2;
      }
    }
    values.sort(Comparator.comparingDouble(Eigenvalue::real).reversed());
    return values;
  }

  private static double[][] schurForm(double[][] matrix) {
    try {
      return new SchurTransformer(MatrixUtils.createRealMatrix(matrix)).getT().getData();
    } catch (MathRuntimeException e) {
      throw new UndefinedException("the eigenvalues did not converge");
    }
  }

  /** The largest real part, which for a matrix without negative entries is its spectral radius. */
  static double dominant(double[][] matrix) {
    return (matrix.length > 100 ? perronRoot(matrix) : OptionalDouble.empty())
        .orElseGet(() -> eigenvalues(matrix).get(0).real());
  }

  /**
   * By power iteration, if no entry off the diagonal is negative and the Collatz-Wielandt bounds
   * soon meet.
   */
  private static OptionalDouble perronRoot(double[][] matrix) {
    int n = matrix.length;
    double shift = 1.5 * largest(matrix);
    if (IntStream.range(0, n * n).anyMatch(k -> k / n != k % n && !(matrix[k / n][k % n] >= 0))) {
      return OptionalDouble.empty();
    }
    double[] x = new double[n];
    Arrays.fill(x, 1);
    for (int round = 0; round < 300; round++) {
      double[] image = new double[n];
      double low = Double.POSITIVE_INFINITY;
      double high = Double.NEGATIVE_INFINITY;
      for (int i = 0; i < n; i++) {
        for (int k = 0; k < n; k++) {
          image[i] += matrix[i][k] * x[k];
        }
        low = Math.min(low, image[i] / x[i]);
        high = Math.max(high, image[i] / x[i]);
      }
      if (high - low <= 1e-13 * shift) {
        return OptionalDouble.of((low + high) / 2);
      }
      for (int i = 0; i < n; i++) {
        x[i] = (image[i] + shift * x[i]) / (high + shift);
      }
    }
    return OptionalDouble.empty();
  }

  static boolean isFinite(double[][] matrix) {
    return Stream.of(matrix).flatMapToDouble(DoubleStream::of).allMatch(Double::isFinite);
  }

  static double largest(double[][] matrix) {
    return Stream.of(matrix).flatMapToDouble(DoubleStream::of).map(Math::abs).max().orElse(0);
  }

  /** The solution of a x = b; empty if a is singular. */
  static Optional<double[]> solve(double[][] a, double[] b) {
    LUDecomposition lu = new LUDecomposition(MatrixUtils.createRealMatrix(a), 1e-300);
    return lu.getSolver().isNonSingular()
        ? Optional.of(lu.getSolver().solve(new ArrayRealVector(b)).toArray())
            .filter(x -> DoubleStream.of(x).allMatch(Double::isFinite))
        : Optional.empty();
  }
}
