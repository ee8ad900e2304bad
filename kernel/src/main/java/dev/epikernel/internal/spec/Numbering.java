package dev.epikernel.internal.spec;

import org.agrona.collections.Long2LongHashMap;

/** Gives pairs of numbers the numbers from 0 up, the same one to the same pair. */
final class Numbering {
  private final Long2LongHashMap numbers = new Long2LongHashMap(-1);

  int of(int first, int second) {
    return of(((long) first << 32) | (second & 0xFFFFFFFFL));
  }

  int of(long key) {
    // An odd multiple is as distinct as the key, and spreads pairs of small numbers over the table.
    long spread = key * 0x9E3779B97F4A7C15L;
    long number = numbers.get(spread);
    if (number < 0) {
      number = numbers.size();
      numbers.put(spread, number);
    }
    return (int) number;
  }
}
