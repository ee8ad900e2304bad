package dev.epikernel.internal.ensemble;

import dev.epikernel.Progress;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Reports progress and looks for cancellation, on the calling thread. */
public final class Watch {
  static final long INTERVAL_MILLIS = 50;

  private final Consumer<Progress> listener;
  private final BooleanSupplier cancelled;
  private long lastReport = System.nanoTime();

  public Watch(Consumer<Progress> listener, BooleanSupplier cancelled) {
    this.listener = listener;
    this.cancelled = cancelled;
  }

  void tick(long done, long total) {
    if (Thread.currentThread().isInterrupted() || cancelled.getAsBoolean()) {
      throw new CancellationException("the run was cancelled");
    }
    long now = System.nanoTime();
    if (now - lastReport >= INTERVAL_MILLIS * 1_000_000) {
      lastReport = now;
      listener.accept(new Progress(done, total));
    }
  }

  void finish(long total) {
    listener.accept(new Progress(total, total));
  }
}
