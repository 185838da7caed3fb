package io.github.isam4j.flatfile;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.flatfile.scan.Dialect;
import io.github.isam4j.flatfile.scan.Layout;
import io.github.isam4j.flatfile.scan.Place;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The one entry that describes all the others, and is committed with them. The layout is in
 * docs/format-indexed-files.md.
 *
 * @param stated the format as the caller gave it, for a rebuild
 * @param last the last record of any kind, which an append may continue
 */
record FileCatalog(
    Dialect stated,
    Layout layout,
    Fingerprint fingerprint,
    Place last,
    long rowCount,
    List<ColumnIndex> indexes) {
  /** Below every posting, since no column index has the id 0. */
  static final byte[] KEY = {0, 0};

  private static final int VERSION = 1;

  List<FileKey> keys() {
    List<FileKey> keys = new ArrayList<>();
    for (ColumnIndex index : indexes) {
      keys.add(index.key());
    }
    return List.copyOf(keys);
  }

  byte[] encode() {
    var bytes = new ByteArrayOutputStream();
    try (var out = new DataOutputStream(bytes)) {
      out.writeByte(VERSION);
      stated.write(out);
      layout.dialect().write(out);
      out.writeInt(layout.width());
      write(layout.start(), out);
      out.writeLong(fingerprint.sizeBytes());
      out.writeLong(fingerprint.stamp().modifiedNanos());
      out.writeLong(fingerprint.stamp().changedNanos());
      out.writeInt(fingerprint.checksum());
      write(last, out);
      out.writeLong(rowCount);
      out.writeShort(indexes.size());
      for (ColumnIndex index : indexes) {
        out.writeShort(index.id());
        out.writeInt(index.column());
        out.writeUTF(index.key().column());
        out.writeByte(index.key().type().code);
        out.writeByte(index.key().spellings());
        out.writeBoolean(index.key().keepsInvalid());
        out.writeByte(index.spellings());
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static FileCatalog decode(byte[] bytes, Path directory) {
    try (var in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      int version = in.readUnsignedByte();
      if (version != VERSION) {
        throw new IncompatibleIndexException(
            "Expected indexes of format %s in %s, found format %s. Use a newer isam4j, or delete the directory and index the file again."
                .formatted(VERSION, directory, version));
      }
      return new FileCatalog(
          Dialect.read(in),
          new Layout(Dialect.read(in), in.readInt(), readPlace(in)),
          new Fingerprint(new Stamp(in.readLong(), in.readLong(), in.readLong()), in.readInt()),
          readPlace(in),
          in.readLong(),
          readIndexes(in));
    } catch (IOException | IllegalArgumentException e) {
      throw new CorruptIndexException(directory.toString(), -1, "cannot read the catalog: " + e, e);
    }
  }

  private static void write(Place place, DataOutput out) throws IOException {
    out.writeLong(place.position());
    out.writeLong(place.line());
  }

  private static Place readPlace(DataInput in) throws IOException {
    return new Place(in.readLong(), in.readLong());
  }

  private static List<ColumnIndex> readIndexes(DataInput in) throws IOException {
    List<ColumnIndex> indexes = new ArrayList<>();
    for (int count = in.readUnsignedShort(); count > 0; count--) {
      indexes.add(
          new ColumnIndex(
              in.readUnsignedShort(),
              in.readInt(),
              new FileKey(in.readUTF(), typeOf(in.readByte()), in.readByte(), in.readBoolean()),
              in.readByte()));
    }
    return indexes;
  }

  private static KeyType typeOf(int code) throws IOException {
    for (KeyType type : KeyType.values()) {
      if (type.code == code) {
        return type;
      }
    }
    throw new IOException("no key type has the number " + code);
  }
}
