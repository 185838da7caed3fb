/**
 * The open index, on byte strings. It opens, refreshes and closes the parts below it, and lets one
 * writer in at a time. Uses {@code reorganize}, {@code repair} and all below them.
 */
@NullMarked
package io.github.isam4j.engine;

import org.jspecify.annotations.NullMarked;
