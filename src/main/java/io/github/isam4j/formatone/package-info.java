/**
 * The code that only format 1 needs: reading its manifest, and translating its upper levels to
 * format 2. The other segments of that format are read by the same code as those of format 2. Uses
 * {@code view} and all below it.
 */
@NullMarked
package io.github.isam4j.formatone;

import org.jspecify.annotations.NullMarked;
