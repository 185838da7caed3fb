package io.github.isam4j.catalog;

import io.github.isam4j.entry.KeySpace;
import io.github.isam4j.error.CorruptIndexException;
import io.github.isam4j.view.CodecNames;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;

/**
 * What a database stores about one of its indexes, and the layout of that. The number is the
 * index's prefix, and is never given to another.
 *
 * <pre>
 * definition = text(name) text(key codec) text(value codec)
 * text       = count:int32 unit:uint16...     in UTF-16, so that any string can be a name
 * </pre>
 */
record Definition(long number, String name, CodecNames codecs) {
  /** The index's own entries. */
  KeySpace entries() {
    return CatalogKeys.entriesOf(number);
  }

  /** Where the catalog has this definition. */
  byte[] key() {
    return CatalogKeys.definitionsNamed(name).key(CatalogKeys.encode(number));
  }

  byte[] encode() {
    List<String> texts = List.of(name, codecs.keys(), codecs.values());
    var out =
        ByteBuffer.allocate(
            texts.stream().mapToInt(text -> Integer.BYTES + Character.BYTES * text.length()).sum());
    for (String text : texts) {
      out.putInt(text.length());
      text.chars().forEach(unit -> out.putChar((char) unit));
    }
    return out.array();
  }

  static Definition decode(long number, byte[] stored, Path path) {
    var in = ByteBuffer.wrap(stored);
    String name = readText(in, path);
    var codecs = new CodecNames(readText(in, path), readText(in, path));
    if (in.hasRemaining()) {
      throw malformed(path);
    }
    return new Definition(number, name, codecs);
  }

  private static String readText(ByteBuffer in, Path path) {
    int count = in.remaining() < Integer.BYTES ? -1 : in.getInt();
    if (count < 0 || count > in.remaining() / Character.BYTES) {
      throw malformed(path);
    }
    String text = in.asCharBuffer().limit(count).toString();
    in.position(in.position() + count * Character.BYTES);
    return text;
  }

  private static CorruptIndexException malformed(Path path) {
    return new CorruptIndexException(
        path.toString(), -1, "expected the name and codecs of an index, found other bytes");
  }
}
