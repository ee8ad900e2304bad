package dev.epikernel.internal.jit;

/**
 * Decides when a program's vector code is worth running. Until C2 has compiled it, it is many times
 * slower than scalar code, so a program starts scalar. Once it has run long enough to repay the
 * compilation, vector code gets a share of the time, and takes over when it proves faster. On a JVM
 * where it never does, it is dropped. Both give the same bits, so switching changes no result.
 *
 * <p>Shared by all threads that run the program.
 */
public final class WarmUp {
  private static final long SCALAR_ONLY_NANOS = 500_000_000;
  private static final long GIVE_UP_NANOS = 20_000_000_000L;
  private static final int WINS_NEEDED = 4;

  /** The width to keep to from now on, or 0 while that is open. */
  private volatile int settled = VectorSupport.evidentObstacle().isPresent() ? Routine.SCALAR : 0;

  private long scalarNanos;
  private long scalarWork;
  private long vectorNanos;
  private int wins;

  /** The width to keep to from now on, or 0 while slices must still be timed. */
  public int settledWidth() {
    return settled;
  }

  /** Takes the time of a slice of lane-steps done at a width, and gives the next slice's width. */
  public synchronized int next(int width, long work, long nanos) {
    if (settled != 0) {
      return settled;
    }
    if (width == Routine.SCALAR) {
      scalarNanos += nanos;
      scalarWork += work;
    } else {
      vectorNanos += nanos;
      wins = (double) nanos / work < 0.9 * scalarNanos / scalarWork ? wins + 1 : 0;
    }
    if (wins >= WINS_NEEDED) {
      settled = width;
    } else if (vectorNanos > GIVE_UP_NANOS) {
      settled = Routine.SCALAR;
    } else if (2 * vectorNanos < scalarNanos - SCALAR_ONLY_NANOS) {
      settled = VectorSupport.width() == Routine.SCALAR ? Routine.SCALAR : 0;
      return VectorSupport.width();
    }
    return settled != 0 ? settled : Routine.SCALAR;
  }
}
