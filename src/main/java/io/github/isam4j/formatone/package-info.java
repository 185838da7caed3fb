/**
 * All that is only for format 1: its manifest, and the translation of its upper levels. The other
 * segments of that format are read by the same code as those of format 2. Uses {@code view} and all
 * below it.
 */
@NullMarked
package io.github.isam4j.formatone;

import org.jspecify.annotations.NullMarked;
