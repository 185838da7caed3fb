package io.github.isam4j.flatfile.scan;

import java.nio.file.Path;

/** The bytes of a data file, which a scanner reads at any position. */
public interface ByteSource {
  /** What messages call the file. */
  Path path();

  /** Reads bytes that the file is known to have had. */
  void read(long position, byte[] target, int offset, int length);

  default byte[] read(long position, int length) {
    byte[] bytes = new byte[length];
    read(position, bytes, 0, length);
    return bytes;
  }
}
