package io.github.isam4j.codec;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One of the records of a sealed interface: its name as a part, and then its fields. The name, and
 * not a number, lets the interface gain members in any place.
 */
final class SealedEncoding<T> extends Encoding<T> {
  private static final Encoding<String> NAME = new ScalarEncodings.Strings();

  private final Map<String, Encoding<Object>> members;
  private final Function<T, Map.Entry<String, Object>> takeApart;
  private final BiFunction<String, Object, T> putTogether;

  /** The two functions turn a value into its member's name and its record, and back. */
  SealedEncoding(
      SortedMap<String, Encoding<Object>> members,
      Function<T, Map.Entry<String, Object>> takeApart,
      BiFunction<String, Object, T> putTogether) {
    super(
        CodecName.labelled(
            CodecName.Kind.SEALED,
            List.copyOf(members.keySet()),
            members.values().stream().map(member -> member.storedName).toList()),
        VARIABLE);
    this.members = Map.copyOf(members);
    this.takeApart = takeApart;
    this.putTogether = putTogether;
  }

  @Override
  public byte[] encode(T value) {
    Map.Entry<String, Object> named = takeApart.apply(value);
    byte[] name = NAME.encodePart(named.getKey());
    byte[] fields = member(named.getKey()).encode(named.getValue());
    byte[] bytes = Arrays.copyOf(name, name.length + fields.length);
    System.arraycopy(fields, 0, bytes, name.length, fields.length);
    return bytes;
  }

  @Override
  public T decode(byte[] bytes) {
    int nameEnd = NAME.partEnd(bytes, 0);
    String name = NAME.decodePart(bytes, 0, nameEnd);
    return putTogether.apply(
        name, member(name).decode(Arrays.copyOfRange(bytes, nameEnd, bytes.length)));
  }

  private Encoding<Object> member(String name) {
    Encoding<Object> member = members.get(name);
    if (member == null) {
      throw new IllegalArgumentException("A " + name() + " has no member " + name);
    }
    return member;
  }
}
