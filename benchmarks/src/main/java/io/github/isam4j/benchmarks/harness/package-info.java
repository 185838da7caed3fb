/**
 * What every benchmark needs: sizes and times, rounds of child JVMs, directories, and the forms in
 * which figures are shown. It uses no other package.
 */
@NullMarked
package io.github.isam4j.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
