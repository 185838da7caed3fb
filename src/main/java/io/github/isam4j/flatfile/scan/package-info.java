/**
 * Divides a data file into records and cells, and tells the byte at which each record begins.
 * {@link io.github.isam4j.flatfile.scan.LayoutDetector} settles how the file is written, and {@link
 * io.github.isam4j.flatfile.scan.RecordScanner} reads it. This package knows nothing of indexes,
 * and is not exported.
 */
@NullMarked
package io.github.isam4j.flatfile.scan;

import org.jspecify.annotations.NullMarked;
