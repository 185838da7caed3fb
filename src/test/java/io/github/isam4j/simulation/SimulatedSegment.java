package io.github.isam4j.simulation;

import static io.github.isam4j.simulation.SimulatedFileSystem.failure;

import io.github.isam4j.simulation.SimulatedFileSystem.Resource;
import io.github.isam4j.simulation.Step.Kind;
import io.github.isam4j.storage.Segment;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;

/** Turns each call on a segment into a step. */
final class SimulatedSegment implements Segment {
  private static final byte UNMAPPED = (byte) 0xDB;
  private static final int ROOM_BYTES = 1500;

  private final SimulatedFileSystem disk;
  private final Path path;
  private final SimulatedFile file;
  private final boolean appends;
  private final Resource handle;
  private volatile boolean closed;

  /** Where the room starts, or -1 if this handle keeps none. Guarded by the file system. */
  private int roomStart = -1;

  /** The caller has the file system's lock. */
  SimulatedSegment(SimulatedFileSystem disk, Path path, SimulatedFile file, boolean appends) {
    this.disk = disk;
    this.path = path;
    this.file = file;
    this.appends = appends;
    this.handle = acquire("a handle");
  }

  @Override
  public Path path() {
    return path;
  }

  @Override
  public long sizeBytes() {
    return disk.call(Kind.MEASURE, path, () -> endOf(openFile(Kind.MEASURE)));
  }

  @Override
  public void read(long position, byte[] target, int offset, int length) {
    disk.run(Kind.READ, path, () -> copy(Kind.READ, position, target, offset, length));
  }

  @Override
  public void append(byte[] source, int offset, int length) {
    int first = (length + 1) / 2;
    int start;
    boolean backwards;
    synchronized (disk) {
      start = endOf(file);
      backwards = start + length <= file.size() && (start + length) % 2 == 0;
    }
    Part head = new Part(start, offset, first);
    Part rest = new Part(start + first, offset + first, length - first);
    disk.run(
        Kind.APPEND,
        path,
        () -> {
          if (!appends) {
            throw failure(Kind.APPEND, path, "it was opened for reading");
          }
          openFile(Kind.APPEND).beginAppend(start, length);
          write(Kind.APPEND, source, backwards ? rest : head);
        });
    disk.run(
        Kind.APPEND_REST,
        path,
        () -> {
          write(Kind.APPEND_REST, source, backwards ? head : rest);
          if (roomStart >= 0) {
            roomStart = start + length;
            file.grow(roomStart == file.size() ? disk.allocate(ROOM_BYTES) : 0);
          }
        });
  }

  /** Half of an append. In room, either half may show first. */
  private record Part(int position, int offset, int length) {}

  private void write(Kind kind, byte[] source, Part part) {
    int inRoom = Math.min(part.length(), openFile(kind).size() - part.position());
    int granted = inRoom + disk.allocate(part.length() - inRoom);
    file.write(part.position(), source, part.offset(), granted);
    if (granted < part.length()) {
      throw failure(kind, path, "No space left on device");
    }
  }

  private int endOf(SimulatedFile open) {
    return roomStart >= 0 ? roomStart : open.size();
  }

  @Override
  public boolean keepRoomFrom(long position) {
    long sizeBytes = sizeBytes();
    synchronized (disk) {
      if (!disk.keepsRoom() || !appends || roomStart >= 0 || position > sizeBytes) {
        return position == sizeBytes;
      }
      byte[] following = new byte[(int) (sizeBytes - position)];
      file.read((int) position, following, 0, following.length);
      if (Arrays.equals(following, new byte[following.length])) {
        roomStart = (int) position;
      }
      return roomStart >= 0;
    }
  }

  /** Covers only what was appended before the call, however long the step is held up. */
  @Override
  public void sync() {
    int end;
    int size;
    synchronized (disk) {
      end = appends ? endOf(file) : 0;
      size = appends ? file.size() : 0;
    }
    Fault fault = disk.decide(Kind.SYNC, path);
    synchronized (disk) {
      if (fault == Fault.FAIL) {
        file.abandonUnsynced();
      }
      disk.apply(fault, Kind.SYNC, path, () -> openFile(Kind.SYNC).syncUpTo(end, size));
    }
  }

  @Override
  public Mapping map(long position, int length) {
    return disk.call(
        Kind.MAP,
        path,
        () -> {
          byte[] bytes = new byte[length];
          copy(Kind.MAP, position, bytes, 0, length);
          file.mappings.put(bytes, (int) position);
          return new CopiedMapping(bytes);
        });
  }

  @Override
  public void close() {
    if (!closed) {
      Fault fault = disk.decide(Kind.CLOSE, path);
      synchronized (disk) {
        if (!closed) {
          closed = true;
          release(handle);
        }
        disk.apply(fault, Kind.CLOSE, path, () -> {});
      }
    }
  }

  private void copy(Kind kind, long position, byte[] target, int offset, int length) {
    if (position < 0 || position > openFile(kind).size() - length) {
      throw failure(kind, path, length + " bytes at " + position + " are past its end");
    }
    file.read((int) position, target, offset, length);
  }

  private SimulatedFile openFile(Kind kind) {
    if (closed) {
      throw failure(kind, path, "the handle is closed");
    }
    return file;
  }

  private Resource acquire(String kind) {
    file.userCount++;
    return disk.acquire(kind, path);
  }

  private void release(Resource resource) {
    file.userCount--;
    resource.release();
  }

  /** Turns to rubbish when it is closed, so that a read which would kill the JVM goes wrong. */
  private final class CopiedMapping implements Mapping {
    private final byte[] bytes;
    private final Resource mapping = acquire("a mapping");

    CopiedMapping(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public ByteBuffer bytes() {
      return ByteBuffer.wrap(bytes);
    }

    @Override
    public void close() {
      synchronized (disk) {
        if (file.mappings.remove(bytes) == null) {
          throw new AssertionError("A mapping of " + path + " was closed twice");
        }
        Arrays.fill(bytes, UNMAPPED);
        release(mapping);
      }
    }
  }
}
