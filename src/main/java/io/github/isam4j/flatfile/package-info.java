/**
 * Sorted indexes over a data file that stays where and as it is. Start at {@link
 * io.github.isam4j.flatfile.IndexedFile}.
 *
 * <p>Uses the root package's public API for its indexes. It reads the data file itself: the package
 * {@code scan} finds the records, and {@code key} turns their cells into keys. Every public type is
 * safe for any number of threads; a stream of rows is for one.
 */
@NullMarked
package io.github.isam4j.flatfile;

import org.jspecify.annotations.NullMarked;
