package io.github.isam4j.benchmarks.harness;

import java.util.Optional;

/** One cost, of isam4j and of a peer. */
public record Pair(Samples own, Samples peer) {
  /** A table shows a smaller cost as zero. */
  private static final double NEGLIGIBLE = 0.0005;

  public boolean isEmpty() {
    return own.count() + peer.count() == 0;
  }

  /** The peer's cost divided by isam4j's. Empty if either is missing, or both are next to zero. */
  public Optional<Double> ratio() {
    return jvms() == 0 || Math.max(own.median(), peer.median()) < NEGLIGIBLE
        ? Optional.empty()
        : Optional.of(peer.median() / own.median());
  }

  /** How many JVMs have measured the store that has fewer. */
  int jvms() {
    return Math.min(own.count(), peer.count());
  }

  /** Three cells of a table: isam4j's cost, the peer's, and the ratio. */
  public String cells() {
    return own + " | " + peer + " | " + ratio().map(Ratios::exactly).orElse("");
  }
}
