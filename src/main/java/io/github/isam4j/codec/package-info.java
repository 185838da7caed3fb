/**
 * The built-in encodings of keys and values, and the names under which an index remembers them.
 * Start at {@link io.github.isam4j.codec.Encoding}; docs/format-codecs.md has the bytes. Uses no
 * other package: the root package makes a {@code Codec} of an encoding.
 */
@NullMarked
package io.github.isam4j.codec;

import org.jspecify.annotations.NullMarked;
