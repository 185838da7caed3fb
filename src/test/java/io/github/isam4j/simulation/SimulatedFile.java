package io.github.isam4j.simulation;

import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.Random;

/** A segment's bytes, and which of them are safe. Guarded by the file system. */
final class SimulatedFile {
  private static final int[] SECTOR_BYTES = {1, 16, 512, 512, 4096};

  private byte[] bytes = {};

  /** Whether a copy after a crash has the same array. Whoever changes a byte takes its own. */
  private boolean shared;

  private int size;
  private int syncedSize;

  /** The appends between these are not synced, though they may lie in room that is. */
  private int syncedEnd;

  private int appendedEnd;

  /** Bytes that a failed sync has given up: in the cache, and never to reach the disk. */
  private BitSet abandoned = new BitSet();

  /** The copies that stand for open mappings, and where in the file each starts. */
  final IdentityHashMap<byte[], Integer> mappings = new IdentityHashMap<>(1);

  /** The handles and mappings that are open. */
  int userCount;

  int size() {
    return size;
  }

  void read(int position, byte[] target, int offset, int length) {
    System.arraycopy(bytes, position, target, offset, length);
  }

  /** Adds zeros. */
  void grow(int length) {
    if (shared || size + length > bytes.length) {
      byte[] own = new byte[size + length + (shared ? size / 8 : size)];
      System.arraycopy(bytes, 0, own, 0, size);
      bytes = own;
      shared = false;
    }
    size += length;
  }

  private void unshare() {
    grow(0);
  }

  /** Notes where the append lies whose parts follow. */
  void beginAppend(int position, int length) {
    syncedEnd = Math.min(syncedEnd, position);
    appendedEnd = position + length;
  }

  void write(int position, byte[] source, int offset, int length) {
    int storedEnd = Math.min(size, position + length);
    grow(position + length - storedEnd);
    for (int i = position; i < storedEnd; i++) {
      if (bytes[i] != 0) {
        throw new AssertionError("The stored byte at " + i + " is overwritten");
      }
    }
    System.arraycopy(source, offset, bytes, position, length);
    abandoned.clear(position, position + length);
  }

  void syncUpTo(int end, int sizeThen) {
    syncedEnd = Math.max(syncedEnd, end);
    syncedSize = Math.max(syncedSize, sizeThen);
  }

  void abandonUnsynced() {
    abandoned = unsafeBytes();
  }

  private BitSet unsafeBytes() {
    BitSet unsafe = (BitSet) abandoned.clone();
    unsafe.set(syncedEnd, Math.max(syncedEnd, Math.min(size, appendedEnd)));
    unsafe.set(syncedSize, size);
    return unsafe;
  }

  void evictAbandoned() {
    unshare();
    abandoned.stream().forEach(position -> bytes[position] = 0);
    mappings.forEach((mapped, start) -> read(start, mapped, 0, mapped.length));
  }

  SimulatedFile afterKill() {
    SimulatedFile copy = leadingPart(size);
    copy.syncedSize = syncedSize;
    copy.syncedEnd = syncedEnd;
    copy.appendedEnd = appendedEnd;
    copy.abandoned = (BitSet) abandoned.clone();
    return copy;
  }

  /**
   * The file may have any size since its last sync. Each sector that was not synced has its bytes,
   * zeros, noise, or the old bytes of another file.
   */
  SimulatedFile afterPowerLoss(Random random, SimulatedFile other) {
    int unsynced = size - syncedSize;
    if (unsynced == 0 && syncedEnd >= Math.min(size, appendedEnd) && abandoned.isEmpty()) {
      return syncedCopy(size);
    }
    int grown = random.nextBoolean() ? unsynced : random.nextInt(unsynced + 1);
    SimulatedFile copy = syncedCopy(syncedSize + (random.nextInt(8) == 0 ? 0 : grown));
    BitSet unsafe = unsafeBytes();
    int sectorBytes = SECTOR_BYTES[random.nextInt(SECTOR_BYTES.length)];
    double sectorCount = 1 + unsafe.cardinality() / (double) sectorBytes;
    double[] lossRates = {0, 1 / sectorCount, 1 / sectorCount, 0.5, 1};
    double lossRate = lossRates[random.nextInt(lossRates.length)];
    for (int from = unsafe.nextSetBit(0), to;
        from >= 0 && from < copy.size;
        from = unsafe.nextSetBit(to)) {
      to = Math.min(copy.size, (from / sectorBytes + 1) * sectorBytes);
      if (random.nextDouble() < lossRate) {
        copy.garble(from, to, unsafe, random, other);
      }
    }
    return copy;
  }

  private void garble(int from, int to, BitSet unsafe, Random random, SimulatedFile other) {
    unshare();
    int kind = random.nextInt(3);
    for (int i = from; i < to && unsafe.get(i); i++) {
      bytes[i] =
          kind == 0 ? (byte) random.nextInt() : kind == 1 && i < other.size ? other.bytes[i] : 0;
    }
  }

  private SimulatedFile syncedCopy(int length) {
    SimulatedFile copy = leadingPart(length);
    copy.syncUpTo(length, length);
    return copy;
  }

  private SimulatedFile leadingPart(int length) {
    var copy = new SimulatedFile();
    shared = true;
    copy.shared = true;
    copy.bytes = bytes;
    copy.size = length;
    return copy;
  }
}
