/**
 * The overflow: one append-only log that extends the last level, and for each last-level segment
 * the chains that lead to its records. One thread writes, and any number read without waiting. Uses
 * {@code format} and all below it.
 */
@NullMarked
package io.github.isam4j.overflow;

import org.jspecify.annotations.NullMarked;
