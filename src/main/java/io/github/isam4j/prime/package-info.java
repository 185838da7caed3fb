/**
 * The prime area: the static levels. Each segment is written once from sorted entries, and then
 * only read, by any number of threads. The top levels stay on the heap, and the cluster tables
 * below them are loaded into the cache. Uses {@code compression}, {@code format} and all below
 * them.
 */
@NullMarked
package io.github.isam4j.prime;

import org.jspecify.annotations.NullMarked;
