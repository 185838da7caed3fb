/**
 * Entries and keys as bytes, and the sources that they are read from. Uses {@code storage} and
 * {@code error}.
 */
@NullMarked
package io.github.isam4j.entry;

import org.jspecify.annotations.NullMarked;
