package dev.epikernel.analysis;

import java.util.ArrayList;
import java.util.List;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * The monodromy matrix of F(t) / lambda - V(t), by the commutator-free Magnus method of order 4
 * (Blanes and Moan, Appl. Numer. Math. 56, 2006). It is exact where the rates are constant.
 */
final class Monodromy {
  private static final double GAUSS = Math.sqrt(3) / 6;

  /** The pulses, and then exp(f / lambda - v). */
  private record Factor(List<RealMatrix> pulses, RealMatrix f, RealMatrix v) {}

  /** A matrix times exp(log), since the growth in a period can be beyond a double. */
  private record Scaled(RealMatrix matrix, double log) {
    Scaled times(Scaled right) {
      RealMatrix product = matrix.multiply(right.matrix);
      double norm = Math.max(Double.MIN_NORMAL, product.getNorm1());
      return new Scaled(product.scalarMultiply(1 / norm), log + right.log + Math.log(norm));
    }
  }

  private final List<Factor> factors = new ArrayList<>();

  /** Every piece's steps are split in {@code refinement}, so that a short one is refined too. */
  Monodromy(DiseaseFreeCycle cycle, double period, int refinement) {
    for (DiseaseFreeCycle.Piece piece : cycle.pieces) {
      int steps = refinement * (int) Math.ceil(64 * (piece.to - piece.from) / period);
      double h = (piece.to - piece.from) / steps;
      for (int k = 0; k < steps; k++) {
        NextGeneration early = piece.at(piece.from + h * (k + 0.5 - GAUSS));
        NextGeneration late = piece.at(piece.from + h * (k + 0.5 + GAUSS));
        factors.add(
            new Factor(
                k == 0 ? piece.pulses : List.of(),
                blend(early.f(), late.f(), h),
                blend(early.v(), late.v(), h)));
        factors.add(
            new Factor(List.of(), blend(late.f(), early.f(), h), blend(late.v(), early.v(), h)));
      }
    }
  }

  private static RealMatrix blend(double[][] near, double[][] far, double h) {
    return MatrixUtils.createRealMatrix(near)
        .scalarMultiply(h * (0.25 + GAUSS))
        .add(MatrixUtils.createRealMatrix(far).scalarMultiply(h * (0.25 - GAUSS)));
  }

  /** The logarithm of the spectral radius, with F multiplied by a weight of 1 / lambda. */
  double logRadius(double weight) {
    RealMatrix identity =
        MatrixUtils.createRealIdentityMatrix(factors.get(0).f().getRowDimension());
    Scaled product = new Scaled(identity, 0);
    for (Factor factor : factors) {
      for (RealMatrix pulse : factor.pulses()) {
        product = new Scaled(pulse, 0).times(product);
      }
      product =
          exp(factor.f().scalarMultiply(weight).subtract(factor.v()), identity).times(product);
    }
    return product.log() + Math.log(Math.max(0, Matrices.dominant(product.matrix().getData())));
  }

  /** By scaling and squaring. */
  private static Scaled exp(RealMatrix matrix, RealMatrix identity) {
    int squarings = Math.max(0, Math.getExponent(matrix.getNorm1()) + 4);
    RealMatrix sum = identity;
    for (int term = 8; term > 0; term--) {
      sum = identity.add(matrix.multiply(sum).scalarMultiply(Math.scalb(1.0, -squarings) / term));
    }
    Scaled power = new Scaled(sum, 0);
    for (int k = 0; k < squarings; k++) {
      power = power.times(power);
    }
    return power;
  }
}
