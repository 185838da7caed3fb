/** Turns saved results into {@code docs/performance.md}, its chart, and the README's figures. */
@NullMarked
package io.github.isam4j.benchmarks.report;

import org.jspecify.annotations.NullMarked;
