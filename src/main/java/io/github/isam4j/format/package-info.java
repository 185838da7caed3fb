/**
 * How the segments of an index are named and framed: their names, their header, and the encoding of
 * numbers in them. Uses {@code entry} and {@code storage}.
 */
@NullMarked
package io.github.isam4j.format;

import org.jspecify.annotations.NullMarked;
