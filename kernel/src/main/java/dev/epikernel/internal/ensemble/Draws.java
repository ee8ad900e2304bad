package dev.epikernel.internal.ensemble;

import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Inputs that differ from replicate to replicate. */
public interface Draws {
  /** Owned by one thread. */
  interface Drawer {
    /** Fills in those of its inputs that the overrides leave open. */
    void draw(long seed, long replicate, double[] overrides);
  }

  Drawer drawer();

  /** Replicate r takes row r of a table, modulo their number. */
  static Draws ofRows(ParameterSets rows, int inputs) {
    return () -> {
      double[] row = new double[inputs];
      return (seed, replicate, overrides) -> {
        rows.fill(replicate % rows.size(), row);
        for (int i = 0; i < inputs; i++) {
          overrides[i] = Double.isNaN(overrides[i]) ? row[i] : overrides[i];
        }
      };
    };
  }

  /** The sets with some draws each, from which a step that suits them all can be chosen. */
  default ParameterSets probes(ParameterSets sets) {
    int tried = 200;
    return new ParameterSets() {
      private final Drawer drawer = drawer();

      @Override
      public long size() {
        return sets.size() * tried;
      }

      @Override
      public synchronized void fill(long set, double[] overrides) {
        sets.fill(set / tried, overrides);
        drawer.draw(0, set % tried, overrides);
      }

      @Override
      public String describe(long set) {
        return sets.describe(set / tried);
      }

      @Override
      public int inputs() {
        return sets.inputs();
      }

      @Override
      public LongStream extremes() {
        double[][] rows = new double[tried][inputs()];
        for (int row = 0; row < tried; row++) {
          fill(row, rows[row]);
        }
        long[] chosen =
            IntStream.range(0, inputs())
                .filter(
                    input ->
                        Double.compare(rows[0][input], rows[1][input]) != 0
                            || Double.compare(rows[0][input], rows[tried / 2][input]) != 0)
                .limit(4)
                .boxed()
                .map(
                    input ->
                        IntStream.range(0, tried)
                            .boxed()
                            .sorted(Comparator.comparingDouble(row -> rows[row][input]))
                            .toList())
                .flatMapToLong(order -> LongStream.of(order.get(0), order.get(tried - 1)))
                .distinct()
                .toArray();
        return sets.extremes()
            .limit(8)
            .flatMap(
                set ->
                    (chosen.length == 0 ? LongStream.of(0) : LongStream.of(chosen))
                        .map(row -> set * tried + row));
      }
    };
  }
}
