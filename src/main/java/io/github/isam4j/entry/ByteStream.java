package io.github.isam4j.entry;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.storage.PagedSegment;

/** Stored bytes that are read by position: one segment's stream, or several end to end. */
public interface ByteStream {
  static ByteStream of(PagedSegment pages) {
    return new OfSegment(pages);
  }

  long length();

  /** Copies at least one byte and at most the rest of a page, and returns how many. */
  int readWithinPage(long position, byte[] target, int offset, int maxLength);

  /** Describes damage, naming the file and the place in it. */
  CorruptIndexException corrupt(long position, String problem);

  default void read(long position, byte[] target, int offset, int length) {
    for (int done = 0; done < length; ) {
      done += readWithinPage(position + done, target, offset + done, length - done);
    }
  }

  /** The stream of one segment. */
  record OfSegment(PagedSegment pages) implements ByteStream {
    @Override
    public long length() {
      return pages.end().length();
    }

    @Override
    public int readWithinPage(long position, byte[] target, int offset, int maxLength) {
      return pages.readWithinPage(position, target, offset, maxLength);
    }

    @Override
    public CorruptIndexException corrupt(long position, String problem) {
      return pages.corrupt(position, problem);
    }
  }
}
