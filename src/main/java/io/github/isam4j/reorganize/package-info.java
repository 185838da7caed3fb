/**
 * The Reorganizer, whole. {@link io.github.isam4j.reorganize.AutoReorganizer} says when it runs,
 * the {@code Planner} which segments a step takes, and {@link
 * io.github.isam4j.reorganize.Reorganizer} takes the step: {@code SortedOverflow} sorts their
 * records, and {@code MergePass} writes their successors. A bulk load is one more input to that
 * merge. Uses {@code view} and all below it.
 */
@NullMarked
package io.github.isam4j.reorganize;

import org.jspecify.annotations.NullMarked;
