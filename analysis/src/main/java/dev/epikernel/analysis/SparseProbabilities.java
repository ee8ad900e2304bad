package dev.epikernel.analysis;

import org.agrona.collections.Long2LongHashMap;

/** Probability that is spread over a few of many states. Owned by one thread. */
final class SparseProbabilities {
  interface Visitor {
    void accept(int state, double probability);
  }

  /** Agrona has no map to doubles, so this holds their bits. A missing state reads as 0.0. */
  private final Long2LongHashMap bits = new Long2LongHashMap(0);

  private double total;

  /** Adds a probability, which must be positive. */
  void add(int state, double probability) {
    bits.put(
        state, Double.doubleToRawLongBits(Double.longBitsToDouble(bits.get(state)) + probability));
    total += probability;
  }

  double total() {
    return total;
  }

  void forEach(Visitor visitor) {
    bits.forEachLong((state, value) -> visitor.accept((int) state, Double.longBitsToDouble(value)));
  }
}
