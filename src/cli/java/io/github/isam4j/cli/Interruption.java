package io.github.isam4j.cli;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * While open, turns Ctrl-C into an interrupt of the command's thread, and keeps the JVM alive until
 * that thread has removed its unfinished work.
 */
final class Interruption extends Thread implements AutoCloseable {
  /** A read from a keyboard ignores the interrupt. The indexes survive a sudden end anyway. */
  private static final int PATIENCE_SECONDS = 10;

  private final Thread worker = Thread.currentThread();
  private final CountDownLatch finished = new CountDownLatch(1);

  private Interruption() {}

  static Interruption watch() {
    var hook = new Interruption();
    Runtime.getRuntime().addShutdownHook(hook);
    return hook;
  }

  /** For a command's own long loops. */
  static void check() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
  }

  @Override
  public void run() {
    worker.interrupt();
    try {
      if (finished.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        worker.join(100); // Time for its last message.
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    finished.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(this);
    } catch (IllegalStateException shuttingDown) {
      // The hook is running, and ends by itself.
    }
  }
}
