package io.github.isam4j.flatfile;

import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.error.IncompatibleIndexException;
import io.github.isam4j.flatfile.key.Moment;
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
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The one entry that describes all the others, and is committed with them. The layout is in
 * docs/format-indexed-files.md.
 *
 * @param isOutdated whether release 1.0.0 wrote it, which misread some files
 * @param stated the dialect as the caller gave it, for a rebuild
 */
record FileCatalog(
    boolean isOutdated,
    Dialect stated,
    Layout layout,
    Fingerprint fingerprint,
    Coverage coverage,
    List<ColumnIndex> indexes) {
  /** Below every posting, since no column index has the id 0. */
  static final byte[] KEY = {0, 0};

  private static final int VERSION = 2;

  /**
   * Release 1.0.0 took IBM's code pages for names such as cp932, by which people mean Windows's.
   */
  private static final Map<String, String> MISTAKEN_ENCODINGS =
      Map.of(
          "x-IBM874", "x-windows-874",
          "x-IBM942C", "windows-31j",
          "x-IBM949", "x-windows-949",
          "x-IBM950", "x-windows-950");

  List<FileKey> keys() {
    List<FileKey> keys = new ArrayList<>();
    for (ColumnIndex index : indexes) {
      keys.add(index.key());
    }
    return List.copyOf(keys);
  }

  /** What every search of these indexes misses. */
  List<Note> flaws(Path file) {
    List<Note> notes = new ArrayList<>();
    for (ColumnIndex index : indexes) {
      if (index.flaw() != null) {
        notes.add(index.flaw().asNote(file, "The row sorts last, and lies in no range."));
      }
    }
    if (coverage.skipped() != null) {
      notes.add(coverage.skipped().asNote(file, "The row is not indexed."));
    }
    if (coverage.waiting() != null) {
      String consequence = "The record seems unfinished, and is not indexed until more follows.";
      notes.add(coverage.waiting().asNote(file, consequence));
    }
    return notes;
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
      write(coverage.last(), out);
      out.writeLong(coverage.rowCount());
      out.writeLong(coverage.endBytes());
      write(coverage.skipped(), out);
      write(coverage.waiting(), out);
      out.writeShort(indexes.size());
      for (ColumnIndex index : indexes) {
        write(index, out);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  static FileCatalog decode(byte[] bytes, Path directory) {
    try (var in = new DataInputStream(new ByteArrayInputStream(bytes))) {
      int version = in.readUnsignedByte();
      if (version < 1 || version > VERSION) {
        throw new IncompatibleIndexException(
            "Expected indexes of format %s in %s, found format %s. Use a newer isam4j, or delete the directory and index the file again."
                .formatted(VERSION, directory, version));
      }
      boolean isOld = version == 1;
      Dialect stated = Dialect.read(in, version);
      var layout = new Layout(Dialect.read(in, version), in.readInt(), readPlace(in));
      var stamp = new Stamp(in.readLong(), in.readLong(), in.readLong());
      var fingerprint = new Fingerprint(stamp, in.readInt());
      Place last = readPlace(in);
      long rowCount = in.readLong();
      Coverage coverage =
          isOld
              ? new Coverage(last, stamp.sizeBytes(), rowCount, null, null)
              : new Coverage(last, in.readLong(), rowCount, readFlaw(in), readFlaw(in));
      List<ColumnIndex> indexes = new ArrayList<>();
      for (int count = in.readUnsignedShort(); count > 0; count--) {
        indexes.add(readIndex(in, isOld));
      }
      return new FileCatalog(
          isOld, isOld ? asMeant(stated) : stated, layout, fingerprint, coverage, indexes);
    } catch (IOException | IllegalArgumentException e) {
      throw new CorruptIndexException(directory.toString(), -1, "cannot read the catalog: " + e, e);
    }
  }

  private static Dialect asMeant(Dialect stated) {
    String meant = MISTAKEN_ENCODINGS.get(stated.encoding().map(Charset::name).orElse(""));
    return meant == null ? stated : stated.withEncoding(Charset.forName(meant));
  }

  private static void write(Place place, DataOutput out) throws IOException {
    out.writeLong(place.position());
    out.writeLong(place.line());
  }

  private static Place readPlace(DataInput in) throws IOException {
    return new Place(in.readLong(), in.readLong());
  }

  private static void write(@Nullable Flaw flaw, DataOutput out) throws IOException {
    out.writeLong(flaw == null ? 0 : flaw.count());
    if (flaw != null) {
      out.writeUTF(flaw.problem());
      out.writeUTF(flaw.setting().name());
    }
  }

  private static @Nullable Flaw readFlaw(DataInput in) throws IOException {
    long count = in.readLong();
    return count == 0 ? null : new Flaw(count, in.readUTF(), Setting.valueOf(in.readUTF()));
  }

  private static void write(ColumnIndex index, DataOutput out) throws IOException {
    out.writeShort(index.id());
    out.writeInt(index.column());
    out.writeUTF(index.key().column());
    out.writeByte(index.key().type().code);
    out.writeByte(index.key().spellings());
    out.writeBoolean(index.key().keepsInvalid());
    out.writeByte(index.spellings());
    out.writeShort(index.key().century());
    out.writeInt(index.minOffset());
    out.writeInt(index.maxOffset());
    write(index.flaw(), out);
  }

  private static ColumnIndex readIndex(DataInput in, boolean isOld) throws IOException {
    int id = in.readUnsignedShort();
    int column = in.readInt();
    String name = in.readUTF();
    KeyType type = typeOf(in.readByte());
    int allowed = in.readByte();
    boolean keepsInvalid = in.readBoolean();
    int spellings = in.readByte();
    var key = new FileKey(name, type, allowed, keepsInvalid, isOld ? 0 : in.readUnsignedShort());
    int far = Moment.MAX_OFFSET_SECONDS;
    return isOld
        ? new ColumnIndex(id, column, key, spellings, -far, far, null)
        : new ColumnIndex(id, column, key, spellings, in.readInt(), in.readInt(), readFlaw(in));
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
