package dev.epikernel.inference;

import dev.epikernel.Progress;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Runs tasks on threads, and reports progress on the calling one. A task's result depends on its
 * number alone.
 */
final class Workers {
  private final int threads;
  private final Consumer<Progress> listener;
  private final BooleanSupplier cancelled;
  private final AtomicLong done = new AtomicLong();
  private volatile long expected;

  Workers(int threads, Consumer<Progress> listener, BooleanSupplier cancelled) {
    this.threads = threads;
    this.listener = listener;
    this.cancelled = cancelled;
  }

  /** A seed for a numbered part of the work. */
  static long seed(long seed, long part) {
    return mix(mix(seed) + part);
  }

  /** SplitMix64's output function (Steele, Lea and Flood 2014). */
  private static long mix(long index) {
    long bits = (index + 1) * 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }

  /** Says that so many more units of work are to come. */
  void expect(long units) {
    expected = done.get() + units;
  }

  void advance() {
    done.incrementAndGet();
  }

  void checkCancelled() {
    if (cancelled.getAsBoolean() || Thread.currentThread().isInterrupted()) {
      throw new CancellationException("the work was cancelled");
    }
  }

  /** No thread outlives the call. */
  <T> List<T> map(int count, IntFunction<T> task) {
    ExecutorService pool = Executors.newFixedThreadPool(Math.min(threads, count));
    try {
      List<Future<T>> futures =
          IntStream.range(0, count)
              .mapToObj(number -> pool.submit(() -> task.apply(number)))
              .toList();
      return futures.stream().map(this::await).toList();
    } finally {
      pool.shutdownNow();
      try {
        while (!pool.awaitTermination(1, TimeUnit.SECONDS)) {
          report();
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private <T> T await(Future<T> future) {
    while (true) {
      try {
        report();
        return future.get(50, TimeUnit.MILLISECONDS);
      } catch (TimeoutException e) {
        checkCancelled();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException("the work was interrupted");
      } catch (ExecutionException e) {
        if (e.getCause() instanceof Error error) {
          throw error;
        }
        throw (RuntimeException) e.getCause();
      }
    }
  }

  private void report() {
    long finished = done.get();
    listener.accept(new Progress(finished, Math.max(finished + 1, expected)));
  }
}
