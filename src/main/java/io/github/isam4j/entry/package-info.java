/** Entries and keys as bytes, and the sources that they are read from. Uses {@code storage}. */
@NullMarked
package io.github.isam4j.entry;

import org.jspecify.annotations.NullMarked;
