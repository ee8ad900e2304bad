package dev.epikernel.internal.lanes;

/**
 * The lanes in which every one of many conditions holds, gathered across the loops of a procedure.
 */
public final class Conjunction {
  private final Procedure code;

  /** Where loops are kept: 1 while all have held, and then 0. */
  private final Slot holding;

  private Mask all;
  private boolean trivial = true;

  /** To be made outside any loop. */
  public Conjunction(Procedure code) {
    this.code = code;
    holding = code.temporary(code.constant(1));
    all = code.graph().truth(true);
  }

  public void require(Mask condition) {
    if (condition.is(true)) {
      return;
    }
    trivial = false;
    if (code.isUnrolled()) {
      all = all.and(condition);
    } else {
      code.set(holding, condition.select(code.get(holding), 0));
    }
  }

  /** In an unrolled procedure, this belongs to the pass of the conditions. */
  public Mask holds() {
    return trivial || code.isUnrolled() ? all : code.get(holding).greater(0);
  }
}
