package io.github.isam4j.support;

import java.lang.ref.Cleaner;
import java.util.concurrent.atomic.AtomicLong;

/** A share of the heap for one kind of cache, in all indexes of a JVM. For any thread. */
public final class HeapBudget {
  private static final long CLOSED = Long.MIN_VALUE / 2;

  private final long budgetBytes;
  private final AtomicLong usedBytes = new AtomicLong();

  public HeapBudget(long budgetBytes) {
    this.budgetBytes = budgetBytes;
  }

  public long budgetBytes() {
    return budgetBytes;
  }

  public boolean hasRoom() {
    return usedBytes.get() < budgetBytes;
  }

  public boolean hasRoomFor(long bytes) {
    return usedBytes.get() + bytes <= budgetBytes;
  }

  public Account open() {
    return new Account(usedBytes);
  }

  /** What one cache uses. That is given back when it is closed or unreachable. */
  public static final class Account implements AutoCloseable {
    private final AtomicLong usedBytes;

    /** Far below zero once it is given back. */
    private final AtomicLong ownBytes = new AtomicLong();

    private final Cleaner.Cleanable giveBack;

    private Account(AtomicLong usedBytes) {
      AtomicLong own = ownBytes;
      this.usedBytes = usedBytes;
      this.giveBack = Unreachable.watch(this, () -> usedBytes.addAndGet(-own.getAndSet(CLOSED)));
    }

    /** The number may be negative. */
    public void add(long bytes) {
      if (bytes != 0 && ownBytes.getAndAdd(bytes) > CLOSED / 2) {
        usedBytes.addAndGet(bytes);
      }
    }

    @Override
    public void close() {
      giveBack.clean();
    }
  }
}
