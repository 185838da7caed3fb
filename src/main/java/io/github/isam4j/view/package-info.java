/**
 * What readers see, and how that changes: the manifest and the generations that it names; views,
 * with their scans and counts; commits, and the writes of an open transaction; a reader that
 * follows another process; and the first files of a new index. Uses {@code prime}, {@code overflow}
 * and all below them.
 */
@NullMarked
package io.github.isam4j.view;

import org.jspecify.annotations.NullMarked;
