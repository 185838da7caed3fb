/**
 * Verifies an index, backs it up, and salvages a damaged one. Uses {@code formatone} and all below
 * it.
 */
@NullMarked
package io.github.isam4j.repair;

import org.jspecify.annotations.NullMarked;
