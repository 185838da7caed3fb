/**
 * Small helpers that know nothing of indexes: the cache and its budget, the background threads,
 * waits that warn, undoing half-done work, reporting progress, and releasing what users have
 * dropped. Uses no other package of the library.
 */
@NullMarked
package io.github.isam4j.support;

import org.jspecify.annotations.NullMarked;
