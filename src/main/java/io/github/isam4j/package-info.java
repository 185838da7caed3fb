/**
 * An ordered, persistent index with typed keys and values. Start at {@link
 * io.github.isam4j.IsamIndex}. This package has the public types, and thin adapters from them to
 * the built-in encodings, the map view and the engine.
 *
 * <ul>
 *   <li><b>Threads.</b> An index, its map and its snapshots are safe for any number of threads,
 *       virtual ones too. A cursor, transaction or loader is for one at a time, and may be handed
 *       on.
 *   <li><b>Nulls.</b> A null argument is a {@code NullPointerException}; a null result means
 *       absent.
 *   <li><b>Arrays</b> that are passed in or handed out belong to the caller, who may reuse them.
 *   <li><b>Errors</b> are unchecked; {@link io.github.isam4j.error} lists them. What a codec throws
 *       reaches the caller as it is.
 * </ul>
 */
@NullMarked
package io.github.isam4j;

import org.jspecify.annotations.NullMarked;
