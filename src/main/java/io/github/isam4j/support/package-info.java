/**
 * Small helpers that know nothing of indexes: undoing half-done work, reporting progress, sharing
 * out the heap, and releasing what users have dropped. Uses no other package of the library.
 */
@NullMarked
package io.github.isam4j.support;

import org.jspecify.annotations.NullMarked;
