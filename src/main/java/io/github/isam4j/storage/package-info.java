/**
 * Containers, segments and checked pages: the only door to storage, and usable without the index.
 *
 * <p>A {@link io.github.isam4j.storage.FileSystem} holds {@link
 * io.github.isam4j.storage.Container}s of append-only {@link io.github.isam4j.storage.Segment}s;
 * implement these three to put your own storage under an index. A {@link
 * io.github.isam4j.storage.PageWriter} cuts a stream of bytes into pages with checksums, and a
 * {@link io.github.isam4j.storage.PageBuffer} serves them back, checked.
 *
 * <p>A failure of the storage is a {@link io.github.isam4j.error.StorageException}, and a bad page
 * a {@link io.github.isam4j.error.CorruptIndexException}. An interrupt neither aborts a call nor
 * harms another thread. This package uses only {@code error} and {@code support}.
 */
@NullMarked
package io.github.isam4j.storage;

import org.jspecify.annotations.NullMarked;
