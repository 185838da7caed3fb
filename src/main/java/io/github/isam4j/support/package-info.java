/**
 * Small helpers that several layers share: the cache and its budget, the background threads, reads
 * that overlap, waits that log a warning, undoing half-done work, reporting progress, and releasing
 * what users have dropped without closing it. Uses no other package of the library.
 */
@NullMarked
package io.github.isam4j.support;

import org.jspecify.annotations.NullMarked;
