/**
 * How the segments of an index are named and framed: their names, their header, the encoding of
 * numbers in them, and a container that checks its writer's ownership before it changes any. Uses
 * {@code entry} and all below it.
 */
@NullMarked
package io.github.isam4j.format;

import org.jspecify.annotations.NullMarked;
