package dev.epikernel.cli.internal.io;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * While it is open, Ctrl-C asks the work to stop, and the JVM waits a while for it to save what it
 * has.
 */
public final class Interruption implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 20;

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread hook = new Thread(this::await);
  private volatile boolean hasCome;

  public Interruption() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  public boolean hasCome() {
    return hasCome;
  }

  private void await() {
    hasCome = true;
    try {
      boolean unused = closed.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException stopping) {
      // The hook is running, and has just been let go.
    }
  }
}
