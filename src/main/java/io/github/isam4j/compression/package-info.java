/**
 * Compression of the values in the prime area. A {@link io.github.isam4j.compression.Dictionary} is
 * learned from the data when a segment is written, and each value is coded alone, so that a lookup
 * decodes nothing but its own value. Uses {@code format} and all below it.
 */
@NullMarked
package io.github.isam4j.compression;

import org.jspecify.annotations.NullMarked;
