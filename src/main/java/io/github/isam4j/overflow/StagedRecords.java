package io.github.isam4j.overflow;

import java.util.ArrayList;
import java.util.List;

/** The records of one {@link Frame} until they join their chains. For one thread. */
final class StagedRecords {
  private record Staged(Chains chains, int cluster, long keyHash, RecordHeader header) {}

  private static final int[] NO_SLOTS = {};

  private final List<Staged> records = new ArrayList<>();

  /**
   * A hash table of the chains, at most half full. A slot is 0, or 1 + the index of a chain's last
   * record. It has the records up to {@link #hashedCount}, so a frame of one record does without.
   */
  private int[] slots = NO_SLOTS;

  private int hashedCount;

  void add(Chains chains, int cluster, long keyHash, RecordHeader header) {
    records.add(new Staged(chains, cluster, keyHash, header));
  }

  /** Where a chain's last record is: in this frame, or else before it. */
  long headOf(Chains chains, int cluster) {
    if (records.isEmpty()) {
      return chains.headOf(cluster);
    } else if (2L * records.size() > slots.length) {
      slots = new int[Integer.highestOneBit(records.size()) << 3];
      hashedCount = 0;
    }
    while (hashedCount < records.size()) {
      Staged record = records.get(hashedCount++);
      slots[slotOf(record.chains, record.cluster)] = hashedCount;
    }
    int number = slots[slotOf(chains, cluster)];
    return number == 0 ? chains.headOf(cluster) : records.get(number - 1).header.position();
  }

  /** The slot that a chain has, or would take. */
  private int slotOf(Chains chains, int cluster) {
    int hash = (chains.hashCode() + cluster) * 0x9E3779B9;
    int slot = hash >>> Integer.numberOfLeadingZeros(slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      Staged record = records.get(slots[slot] - 1);
      if (record.cluster == cluster && record.chains.equals(chains)) {
        break;
      }
    }
    return slot;
  }

  void link() {
    for (Staged record : records) {
      record.chains.link(record.cluster, record.keyHash, record.header, true);
    }
  }
}
