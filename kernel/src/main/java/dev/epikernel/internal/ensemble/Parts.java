package dev.epikernel.internal.ensemble;

/** Cuts a run into nearly equal parts, for shards and for Spark's partitions. */
public final class Parts {
  private Parts() {}

  /**
   * Where a part, numbered from 0, starts among so many units. The part after the last starts at
   * their end.
   */
  public static long start(long units, int parts, long part) {
    return units / parts * part + Math.min(part, units % parts);
  }
}
