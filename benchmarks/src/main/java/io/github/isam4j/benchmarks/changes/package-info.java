/** What a change to a large store costs in bytes written, in space and in time, beside RocksDB. */
@NullMarked
package io.github.isam4j.benchmarks.changes;

import org.jspecify.annotations.NullMarked;
