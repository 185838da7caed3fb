package io.github.isam4j.view;

import io.github.isam4j.format.GenerationId;
import io.github.isam4j.format.IndexContainer;
import io.github.isam4j.overflow.Clusters;
import io.github.isam4j.overflow.Overflow;
import io.github.isam4j.prime.PrimeArea;
import io.github.isam4j.storage.PageBuffer;
import io.github.isam4j.support.Cleanup;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One prime area and its overflow, open. It counts those who hold it: the engine, for as long as it
 * is the current one, and each cursor and snapshot. When the last has left, it goes.
 */
public final class Generation implements AutoCloseable {
  public final GenerationId id;
  final PrimeArea prime;
  public final Overflow overflow;
  final TombstoneRanges tombstoneRanges = new TombstoneRanges();
  private final AtomicInteger holders = new AtomicInteger(1);
  private volatile Runnable afterLastHolder = () -> {};

  private Generation(GenerationId id, PrimeArea prime, Overflow overflow) {
    this.id = id;
    this.prime = prime;
    this.overflow = overflow;
  }

  /** Opens what a manifest names, at the last whole commit. Writes nothing. */
  public static Generation open(IndexContainer container, Manifest manifest, PageBuffer buffer) {
    GenerationId id = manifest.generation();
    try (var cleanup = new Cleanup()) {
      PrimeArea prime = cleanup.add(PrimeArea.open(container, id, manifest.prime(), buffer));
      var clusters =
          new Clusters(prime.clusterCount(), manifest.prime().entryCount(), prime::clusterOf);
      Overflow overflow = Overflow.open(container, id, manifest.overflow(), clusters, buffer);
      cleanup.dismiss();
      return new Generation(id, prime, overflow);
    }
  }

  /** The view after the last commit. */
  public View latest() {
    return new View(this, overflow.appender().state());
  }

  /** Must come before a copy, lest a page that has gone bad since its check get a new checksum. */
  public void forgetChecks() {
    prime.forgetChecks();
    overflow.forgetChecks();
  }

  /** Fails once the last holder has left. */
  boolean tryHold() {
    return holders.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
  }

  void release() {
    if (holders.decrementAndGet() == 0) {
      close();
      afterLastHolder.run();
    }
  }

  /** Gives up the engine's own hold, and says what is to happen once all others have. */
  void retire(Runnable discard) {
    afterLastHolder = discard;
    release();
  }

  /** Closes it whoever holds it. Their reads throw, and a read under way keeps its page mapped. */
  @Override
  public void close() {
    overflow.close();
    prime.close();
  }
}
