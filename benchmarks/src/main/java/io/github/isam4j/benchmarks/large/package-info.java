/** A store that is larger than the memory, beside RocksDB. */
@NullMarked
package io.github.isam4j.benchmarks.large;

import org.jspecify.annotations.NullMarked;
