package dev.epikernel.spark;

import dev.epikernel.Ensemble;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.apache.spark.sql.Row;

/**
 * A task's rows, simulated a piece at a time as Spark asks for them, so that memory stays bounded.
 */
final class RowStream implements Iterator<Row> {
  private static final int CELLS_IN_PIECE = 1 << 19;

  private final Ensemble ensemble;
  private final Result result;
  private final long end;
  private final int unit;
  private final Deque<Row> ready = new ArrayDeque<>();
  private long done;
  private long units = 1;

  /** A piece is a whole multiple of {@code unit} replicates. */
  RowStream(Ensemble whole, Result result, ReplicateRange range, int unit) {
    ensemble = range.of(whole);
    this.result = result;
    this.unit = unit;
    done = range.from();
    end = range.to();
  }

  @Override
  public boolean hasNext() {
    if (ready.isEmpty() && done < end) {
      long count = Math.min(units * unit, end - done);
      result.run(ensemble.range(done, done + count), ready::add);
      done += count;
      units =
          Math.max(
              1, count / unit * CELLS_IN_PIECE / ((long) ready.size() * ready.getFirst().size()));
    }
    return !ready.isEmpty();
  }

  @Override
  public Row next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.removeFirst();
  }
}
