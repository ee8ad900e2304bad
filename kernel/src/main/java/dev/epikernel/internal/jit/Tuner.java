package dev.epikernel.internal.jit;

/**
 * Keeps one block's code fast while it runs: warms vector code up, and aligns. Owned by one thread.
 */
public final class Tuner {
  /**
   * In lane-instructions. The garbage collector may move a block, so it is aligned now and then.
   */
  private static final double BETWEEN_ALIGNMENTS = 2e9;

  private final Block block;
  private final WarmUp warmUp;
  private final Alignment alignment;
  private final int width;
  private final double earlierWork;
  private double work;
  private double nextAlignment = BETWEEN_ALIGNMENTS / 1000;

  /** {@code width} is the number of doubles a vector, or {@link Routine#AUTOMATIC}. */
  public Tuner(Block block, WarmUp warmUp, int width) {
    this.block = block;
    this.warmUp = warmUp;
    this.width = block.lanes() == 1 ? Routine.SCALAR : width;
    alignment = new Alignment(block, warmUp);
    earlierWork = warmUp.work();
    if (this.width > Routine.SCALAR) {
      // This also lets the kernel's module read the Vector API's.
      VectorSupport.width();
    }
  }

  public int width() {
    return width;
  }

  public boolean usesVectors() {
    return width == Routine.AUTOMATIC ? warmUp.usesVectors() : width > Routine.SCALAR;
  }

  /**
   * To be called between steps, every few milliseconds. A program that has been run before is
   * expected to be run as much again.
   *
   * @param ahead the work that the run has left, as a multiple of what this block has done
   */
  public void tune(double ahead) {
    if (width == Routine.SCALAR) {
      return;
    }
    work += warmUp.report(block);
    if (width == Routine.AUTOMATIC) {
      warmUp.advance(ahead * work + earlierWork);
    }
    if (work >= nextAlignment && usesVectors()) {
      alignment.choose(width);
      nextAlignment = work + BETWEEN_ALIGNMENTS;
    }
  }
}
