/**
 * Merges the overflow into the prime area. {@link io.github.isam4j.reorganize.AutoReorganizer}
 * decides when a step runs, the {@code Planner} chooses its segments, and {@link
 * io.github.isam4j.reorganize.Reorganizer} carries it out: {@code SortedOverflow} sorts the records
 * of those segments, and {@code MergePass} writes the segments that replace them. A bulk load is
 * one more input to that merge. Uses {@code view} and all below it.
 */
@NullMarked
package io.github.isam4j.reorganize;

import org.jspecify.annotations.NullMarked;
