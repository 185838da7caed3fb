/** What compression saves and costs on several kinds of values, beside RocksDB with Zstandard. */
@NullMarked
package io.github.isam4j.benchmarks.compression;

import org.jspecify.annotations.NullMarked;
