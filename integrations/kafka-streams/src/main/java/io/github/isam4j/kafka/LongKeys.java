package io.github.isam4j.kafka;

import io.github.isam4j.IndexView;
import io.github.isam4j.Range;
import io.github.isam4j.Snapshot;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Keeps stored keys that are too long for the index, in order, as a trie of chunks.
 *
 * <p>A key is cut into chunks of 192 bytes, and has one entry for each. An entry's key names its
 * <em>node</em>, which stands for all chunks before it, and then holds the chunk. The last chunk's
 * entry has the value. Each earlier one is a <em>link</em> to the next node, and ends in the hash
 * of the whole key. So no two keys share an entry, and a put or a delete needs no read.
 *
 * <pre>
 * the first node:  2
 * any other node:  3, the key's first 10 bytes, the hash of the chunks before it
 * </pre>
 *
 * <p>The first 10 bytes cover a time segment, so expired keys form one range in either part.
 */
final class LongKeys {
  /** Keys of up to this length fit the smallest page, and so does each entry of a long key. */
  static final int SHORT_BYTES = 256;

  static final Range<byte[]> ALL = Range.atLeast(new byte[] {2});

  private static final byte[] FIRST_NODE = {2};
  private static final byte[] OTHER_NODES = {3};
  private static final int HEAD_BYTES = 10;
  private static final int CHUNK_BYTES = 192;

  /** Of SHA-256. Finding two inputs with the same hash takes 2^96 tries. */
  private static final int HASH_BYTES = 24;

  private static final int NODE_BYTES = OTHER_NODES.length + HEAD_BYTES + HASH_BYTES;

  /** Sorts after whatever may follow a chunk. */
  private static final byte[] PAST_HASHES = new byte[HASH_BYTES + 1];

  static {
    Arrays.fill(PAST_HASHES, (byte) 0xFF);
  }

  private LongKeys() {}

  /** Hands over the index's writes for one write of a long key. A null value is a delete. */
  static void write(
      byte[] key, byte @Nullable [] value, BiConsumer<byte[], byte @Nullable []> index) {
    List<byte[]> path = path(key);
    byte[] last = path.remove(path.size() - 1);
    byte[] keyHash = hash(last);
    for (byte[] link : path) {
      index.accept(StoredKeys.join(link, keyHash), value == null ? null : Bytes.EMPTY);
    }
    index.accept(last, value);
  }

  /** The index's key under which a long key's value lies. */
  static byte[] valueKey(byte[] key) {
    List<byte[]> path = path(key);
    return path.get(path.size() - 1);
  }

  /** Each chunk behind its node. */
  private static List<byte[]> path(byte[] key) {
    List<byte[]> path = new ArrayList<>();
    byte[] node = FIRST_NODE;
    for (int at = 0; at < key.length; at += CHUNK_BYTES) {
      byte[] step = StoredKeys.join(node, chunk(key, at));
      path.add(step);
      node = nodeAfter(step);
    }
    return path;
  }

  private static byte[] chunk(byte[] key, int at) {
    return Arrays.copyOfRange(key, at, Math.min(key.length, at + CHUNK_BYTES));
  }

  /** In the entries of every node, the key's head follows the first byte. */
  private static byte[] nodeAfter(byte[] step) {
    return StoredKeys.join(OTHER_NODES, Arrays.copyOfRange(step, 1, 1 + HEAD_BYTES), hash(step));
  }

  private static byte[] hash(byte[] bytes) {
    try {
      return Arrays.copyOf(MessageDigest.getInstance("SHA-256").digest(bytes), HASH_BYTES);
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("Every Java runtime has SHA-256", e);
    }
  }

  /** The entries of all long keys that are lower than a bound of up to 10 bytes. */
  static List<Range<byte[]>> below(byte[] bound) {
    return Stream.of(FIRST_NODE, OTHER_NODES)
        .map(part -> Range.closedOpen(part, StoredKeys.join(part, bound)))
        .toList();
  }

  /** How many of the index's entries are links, and so no entries of the store. It reads them. */
  static long countLinks(IndexView<byte[], byte[]> index) {
    long links = 0;
    try (var cursor = index.scan(ALL)) {
      while (cursor.next()) {
        byte[] key = cursor.key();
        links += key[0] == FIRST_NODE[0] || key.length > NODE_BYTES + CHUNK_BYTES ? 1 : 0;
      }
    }
    return links;
  }

  /** Walks the trie depth first, with one seek for each chunk. It closes the snapshot. */
  static final class Scan implements Entries {
    private final Snapshot<byte[], byte[]> snapshot;
    private final StoredKeys.Span span;

    /** From the first node down to the one that is being read. */
    private final List<Visit> visits = new ArrayList<>();

    Scan(Snapshot<byte[], byte[]> snapshot, StoredKeys.Span span) {
      this.snapshot = snapshot;
      this.span = span;
      visits.add(new Visit(FIRST_NODE, Bytes.EMPTY, true, true));
    }

    @Override
    public @Nullable Write next() {
      while (!visits.isEmpty()) {
        Write entry = visits.get(visits.size() - 1).step();
        if (entry != null && entry.compareTo(span.low()) >= 0 && entry.compareTo(span.high()) < 0) {
          return entry;
        }
      }
      return null;
    }

    @Override
    public void close() {
      snapshot.close();
    }

    /** The entries of one node that are still to come. */
    private final class Visit {
      final byte[] node;

      /** The chunk whose link led here. */
      final byte[] chunk;

      /** The next chunk of an end of the span, if that end passes through this node. */
      final byte @Nullable [] lowChunk;

      final byte @Nullable [] highChunk;
      byte[] low;
      byte[] high;

      Visit(byte[] node, byte[] chunk, boolean onLow, boolean onHigh) {
        this.node = node;
        this.chunk = chunk;
        int at = visits.size() * CHUNK_BYTES;
        lowChunk = onLow ? LongKeys.chunk(span.low().get(), at) : null;
        highChunk = onHigh ? LongKeys.chunk(span.high().get(), at) : null;
        low = lowChunk == null ? node : StoredKeys.join(node, lowChunk);
        if (highChunk == null) {
          high = StoredKeys.pastPrefix(node);
        } else {
          boolean goesOn = span.high().get().length > at + CHUNK_BYTES;
          high = StoredKeys.join(node, highChunk, goesOn ? PAST_HASHES : Bytes.EMPTY);
        }
      }

      /** Takes the node's next entry. Returns it if it has a value, and otherwise moves on. */
      @Nullable Write step() {
        var rest = new StoredKeys.Span(Bytes.wrap(low), Bytes.wrap(high), span.reversed());
        try (var cursor = snapshot.scan(rest.range())) {
          if (!cursor.next()) {
            visits.remove(visits.size() - 1);
            return null;
          }
          byte[] key = cursor.key();
          byte[] found = LongKeys.chunk(key, node.length);
          byte[] step = StoredKeys.join(node, found);
          boolean isLink = key.length > step.length;
          if (span.reversed()) {
            high = isLink ? StoredKeys.successor(step) : step;
          } else {
            low = isLink ? StoredKeys.join(step, PAST_HASHES) : StoredKeys.successor(step);
          }
          if (!isLink) {
            return new Write(Bytes.wrap(keyEndingIn(found)), cursor.value());
          }
          visits.add(
              new Visit(
                  nodeAfter(step),
                  found,
                  Arrays.equals(found, lowChunk),
                  Arrays.equals(found, highChunk)));
          return null;
        }
      }

      private byte[] keyEndingIn(byte[] last) {
        var key = ByteBuffer.allocate((visits.size() - 1) * CHUNK_BYTES + last.length);
        visits.forEach(visit -> key.put(visit.chunk));
        return key.put(last).array();
      }
    }
  }
}
