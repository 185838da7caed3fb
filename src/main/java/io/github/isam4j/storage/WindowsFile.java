package io.github.isam4j.storage;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A file on Windows, where an asynchronous channel would hand each call to another thread. So the
 * channel only syncs, and reads and writes share a file pointer, which this object's lock guards.
 */
final class WindowsFile extends OpenFile {
  private final RandomAccessFile file;
  private final AsynchronousFileChannel channel;

  /** Where the file pointer is, or -1 if that is unknown. It saves a call on each append. */
  private long pointer;

  private WindowsFile(Path path, boolean writes, AsynchronousFileChannel channel)
      throws IOException {
    super(DiskDirectory.identityOf(path));
    this.channel = channel;
    this.file = new RandomAccessFile(path.toFile(), writes ? "rw" : "r");
  }

  static WindowsFile open(Path path, boolean writes) throws IOException {
    // The channel comes first: it creates no file, and its exceptions tell their causes apart.
    var channel =
        AsynchronousFileChannel.open(
            path, writes ? StandardOpenOption.WRITE : StandardOpenOption.READ);
    try {
      return new WindowsFile(path, writes, channel);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  @Override
  long size() throws IOException {
    return channel.size();
  }

  @Override
  synchronized int read(long position, byte[] target, int offset, int length) throws IOException {
    pointer = -1;
    file.seek(position);
    return file.read(target, offset, length);
  }

  @Override
  synchronized int write(long position, byte[] source, int offset, int length) throws IOException {
    if (pointer != position) {
      file.seek(position);
    }
    pointer = -1;
    try {
      file.write(source, offset, length);
      pointer = position + length;
    } catch (IOException e) {
      pointer = file.getFilePointer();
      if (pointer == position) {
        throw e;
      }
    }
    return (int) (pointer - position);
  }

  @Override
  void sync() throws IOException {
    channel.force(false);
  }

  @Override
  void release() throws IOException {
    try (channel) {
      file.close();
    }
  }
}
