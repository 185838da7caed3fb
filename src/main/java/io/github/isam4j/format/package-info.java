/**
 * What all segments of an index have in common: their names, their header, and the encoding of
 * numbers in them. {@link io.github.isam4j.format.IndexContainer} creates and deletes segments, and
 * first checks that the directory still belongs to this writer. Uses {@code entry} and all below
 * it.
 */
@NullMarked
package io.github.isam4j.format;

import org.jspecify.annotations.NullMarked;
