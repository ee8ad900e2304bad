package dev.epikernel.internal.lanes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Elementary functions from the primitive operations, good to a few units in the last place. The
 * JVM's own differ in their last bit between interpreter, compiler and machine. The coefficients
 * are Chebyshev fits on the reduced ranges.
 */
public final class LaneMath {
  /** Adding and subtracting this rounds to a whole number, which the sum's low bits then hold. */
  private static final double ROUNDER = 0x1.8p52;

  static final long ONE = Double.doubleToLongBits(1);
  static final long ROOT_HALF = Double.doubleToLongBits(Math.sqrt(0.5));
  static final double LN2_HIGH = 0x1.62e42fefa2p-1;
  static final double LN2_LOW = 0x1.9ef35793c7673p-41;
  static final double LN2 = LN2_HIGH + LN2_LOW;

  /** (2 atanh(s) / s - 2) / s^2, in s^2. */
  static final double[] LOG = {
    0.666666666666667,
    0.3999999999989945,
    0.28571428626001427,
    0.22222211130560726,
    0.18182889433757515,
    0.15331711346672997,
    0.14616576421644387
  };

  /** (exp(r) - 1 - r) / r^2. */
  static final double[] EXP = {
    0.5,
    0.1666666666666667,
    0.04166666666666667,
    0.008333333333326136,
    0.001388888888888375,
    0.00019841269874815834,
    2.480158732554432e-05,
    2.7557255406285044e-06,
    2.7557273647451087e-07,
    2.5105214474751413e-08,
    2.0914685161418067e-09
  };

  /** (sin(r) / r - 1) / r^2, in r^2. */
  private static final double[] SIN = {
    -0.16666666666666666,
    0.008333333333330946,
    -0.000198412698367542,
    2.7557316100283695e-06,
    -2.5051131372218632e-08,
    1.5918095236696272e-10
  };

  /** (cos(r) - 1 + r^2 / 2) / r^4, in r^2. */
  private static final double[] COS = {
    0.041666666666666664,
    -0.0013888888888887395,
    2.480158729876295e-05,
    -2.7557317270310505e-07,
    2.087614597263484e-09,
    -1.1382611119011385e-11
  };

  private LaneMath() {}

  /** Estrin's scheme, whose chain of dependent operations is shorter than Horner's. */
  public static Real polynomial(Real x, double[] coefficients) {
    List<Real> terms = Arrays.stream(coefficients).mapToObj(x::constant).toList();
    for (Real power = x; terms.size() > 1; power = power.times(power)) {
      List<Real> pairs = new ArrayList<>();
      for (int i = 0; i < terms.size(); i += 2) {
        pairs.add(
            i + 1 < terms.size()
                ? terms.get(i).plusProduct(terms.get(i + 1), power)
                : terms.get(i));
      }
      terms = pairs;
    }
    return terms.get(0);
  }

  /** The logarithm of a value known to be positive, finite and not subnormal. */
  public static Real logOfNormal(Real x) {
    // x = 2^k m, with m between sqrt(1/2) and sqrt(2).
    Bits shifted = x.bits().plus(ONE - ROOT_HALF);
    Real k =
        shifted.shiftRight(52).or(Double.doubleToLongBits(0x1p52)).asReal().minus(0x1p52 + 1023);
    Real m = shifted.and((1L << 52) - 1).plus(ROOT_HALF).asReal();
    Real s = m.minus(1).over(m.plus(1));
    Real square = s.times(s);
    return k.times(LN2_HIGH + LN2_LOW)
        .plusProduct(s, x.constant(2).plusProduct(square, polynomial(square, LOG)));
  }

  public static Real log(Real x) {
    Mask tiny = x.less(Double.MIN_NORMAL);
    Real log =
        logOfNormal(x.times(tiny.select(0x1p54, 1)))
            .minus(tiny.select(54 * (LN2_HIGH + LN2_LOW), 0));
    Real otherwise = x.equalTo(0).select(Double.NEGATIVE_INFINITY, x.less(0).select(Double.NaN, x));
    return x.greater(0).and(x.less(Double.POSITIVE_INFINITY)).select(log, otherwise);
  }

  /** log(1 - p) for p from 0 to just below 1, accurate for small p too. */
  public static Real logOfComplement(Real p) {
    Real rounded = p.constant(1).minus(p);
    Real lost = p.constant(1).minus(rounded).minus(p);
    return logOfNormal(rounded).plus(lost.over(rounded));
  }

  public static Real exp(Real x) {
    Real bounded = x.constant(710).min(x.constant(-750).max(x));
    Real k = nearest(bounded.times(1 / LN2_HIGH));
    // Two factors, since 2^k alone may overflow or be subnormal.
    Real half = nearest(k.times(0.5));
    return expm1Reduced(bounded, k)
        .plus(1)
        .times(powerOfTwo(half))
        .times(powerOfTwo(k.minus(half)));
  }

  /** The exponential of a value known to lie between -700 and 700. */
  public static Real expOfModerate(Real x) {
    Real k = nearest(x.times(1 / LN2_HIGH));
    return expm1Reduced(x, k).plus(1).times(powerOfTwo(k));
  }

  /** 1 - exp(-x) for x from 0 to infinity, accurate for small x too. */
  public static Real oneMinusExpOfMinus(Real x) {
    Real minusX = x.constant(0).minus(x.constant(40).min(x));
    Real k = nearest(minusX.times(1 / LN2_HIGH));
    Real scale = powerOfTwo(k);
    return x.constant(1).minus(scale).minus(scale.times(expm1Reduced(minusX, k)));
  }

  private static Real expm1Reduced(Real x, Real k) {
    Real r = x.plusProduct(-LN2_HIGH, k).plusProduct(-LN2_LOW, k);
    return r.plusProduct(r.times(r), polynomial(r, EXP));
  }

  private static Real powerOfTwo(Real k) {
    return k.plus(ROUNDER + 1023).bits().shiftLeft(52).asReal();
  }

  /**
   * How many of the values lack a minus sign. Adding sign bits leaves the multipliers free, as
   * comparisons would not.
   */
  public static Real countUnsigned(List<Real> values) {
    Bits signs = values.get(0).constant(0x1p52).bits();
    for (Real value : values) {
      signs = signs.plus(value.bits().shiftRight(63));
    }
    return values.get(0).constant(0x1p52 + values.size()).minus(signs.asReal());
  }

  /** The nearest whole number to a value below 2^51 in size. */
  public static Real nearest(Real x) {
    return x.plus(ROUNDER).minus(ROUNDER);
  }

  /** 0 for a value that has decayed almost to the subnormals, which are slow on some processors. */
  public static Real withoutSubnormals(Real x) {
    return x.plus(1e-280).minus(1e-280);
  }

  public static Real floor(Real x) {
    Real size = x.abs();
    Real roundedSize = size.plus(0x1p52).minus(0x1p52);
    Real rounded = x.less(0).select(x.constant(0).minus(roundedSize), roundedSize);
    return size.less(0x1p52).select(x.less(rounded).select(rounded.minus(1), rounded), x);
  }

  public static Real ceil(Real x) {
    return x.constant(0).minus(floor(x.negate()));
  }

  public static Real sin(Real x) {
    return sine(x, 0);
  }

  public static Real cos(Real x) {
    return sine(x, 1);
  }

  /** sin(x + quarterTurns pi / 2). Beyond a million, x is reduced only as well as it is known. */
  private static Real sine(Real x, int quarterTurns) {
    Real shifted = x.constant(ROUNDER + quarterTurns).plusProduct(2 / Math.PI, x);
    Real k = shifted.minus(ROUNDER + quarterTurns);
    Real r = x.plusProduct(-0x1.921fb54442d18p0, k).plusProduct(-0x1.1a62633145c07p-54, k);
    Real square = r.times(r);
    Real sin = r.plusProduct(r.times(square), polynomial(square, SIN));
    Real cos =
        x.constant(1)
            .plusProduct(square, x.constant(-0.5).plusProduct(square, polynomial(square, COS)));
    Bits quadrant = shifted.bits();
    Mask odd = quadrant.and(1).shiftLeft(62).asReal().greater(0);
    Real value = odd.select(cos, sin).bits().xor(quadrant.and(2).shiftLeft(62)).asReal();
    return x.abs().less(1e15).select(value, Double.NaN);
  }

  /** The angle is halved twice, after which twelve terms of its series do. */
  public static Real atan(Real x) {
    Mask steep = x.abs().greater(1);
    Real y = steep.select(x.constant(1).over(x), x);
    for (int halving = 0; halving < 2; halving++) {
      y = y.over(y.times(y).plus(1).sqrt().plus(1));
    }
    double[] series = new double[12];
    Arrays.setAll(series, k -> (k % 2 == 0 ? 4.0 : -4.0) / (2 * k + 1));
    Real angle = y.times(polynomial(y.times(y), series));
    return steep.select(x.less(0).select(-Math.PI / 2, Math.PI / 2).minus(angle), angle);
  }

  /** x^y. Whole exponents below 64 are done by multiplication, so that 10^6 is exact. */
  public static Real power(Real x, Real y) {
    if (y.isConstant() && y.value() == Math.rint(y.value()) && Math.abs(y.value()) < 64) {
      Real product = x.constant(1);
      Real square = x;
      for (int rest = (int) Math.abs(y.value());
          rest > 0;
          rest /= 2, square = square.times(square)) {
        product = rest % 2 == 1 ? product.times(square) : product;
      }
      return y.value() < 0 ? x.constant(1).over(product) : product;
    }
    if (y.isConstant() && y.value() != Math.rint(y.value())) {
      return y.is(0.5) ? x.sqrt() : exp(y.times(log(x)));
    }
    Mask whole = floor(y).equalTo(y);
    Real size = exp(y.times(log(x.abs())));
    Mask even = floor(y.times(0.5)).equalTo(y.times(0.5));
    Real general =
        x.less(0).select(whole.select(even.select(size, size.negate()), Double.NaN), size);
    return whole.and(y.abs().less(64)).select(smallPower(x, y), general);
  }

  private static Real smallPower(Real x, Real y) {
    Bits exponent = y.abs().plus(ROUNDER).bits();
    Real product = x.constant(1);
    Real square = x;
    for (int bit = 0; bit < 6; bit++, square = square.times(square)) {
      Mask set = exponent.and(1L << bit).shiftLeft(62 - bit).asReal().greater(0);
      product = product.times(set.select(square, 1));
    }
    return y.less(0).select(x.constant(1).over(product), product);
  }
}
