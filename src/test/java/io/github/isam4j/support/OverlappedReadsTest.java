package io.github.isam4j.support;

import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;

class OverlappedReadsTest {
  /** A read that was taken for done would make its key seem absent. */
  @Test
  void aCheckedExceptionInAnotherThreadReachesTheCaller() {
    Thread caller = Thread.currentThread();
    var failure = new IOException("The device has failed");
    var helped = new AtomicBoolean();
    IntConsumer read =
        number -> {
          if (!Thread.currentThread().equals(caller)) {
            helped.set(true);
            OverlappedReadsTest.<RuntimeException>throwUndeclared(failure);
          }
          if (!helped.get()) {
            LockSupport.parkNanos(10_000_000);
          }
        };
    assertSame(
        failure,
        assertThrows(RuntimeException.class, () -> OverlappedReads.run(1000, read)).getCause());
  }

  /** As storage does that is written in Kotlin or Scala. */
  @SuppressWarnings("unchecked")
  private static <T extends Throwable> void throwUndeclared(Throwable failure) throws T {
    throw (T) failure;
  }
}
