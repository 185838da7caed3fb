/**
 * An index as a {@code ConcurrentNavigableMap}. Start at {@link io.github.isam4j.map.IndexMap}. It
 * sees the index as a {@link io.github.isam4j.map.ByteIndex} and each codec as a {@link
 * io.github.isam4j.map.Conversion}, which the root package supplies. Uses {@code entry}.
 */
@NullMarked
package io.github.isam4j.map;

import org.jspecify.annotations.NullMarked;
